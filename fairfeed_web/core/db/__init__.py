"""Connections to the database, and prepared queries."""
