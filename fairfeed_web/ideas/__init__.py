"""Citizens' own ideas, their review, and what became of each."""
