"""Meaning first: her sentences are read and matched with a table of needs and the remedies that answer them."""
