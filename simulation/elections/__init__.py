"""Real elections' ballots, and what they can stand in for."""
