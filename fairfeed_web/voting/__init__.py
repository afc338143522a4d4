"""The final vote, and what became of its winners."""
