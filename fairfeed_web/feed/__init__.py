"""Serving cards, and storing ratings and tallies."""
