"""Rounds and their stages, topics, proposals, and the public record."""
