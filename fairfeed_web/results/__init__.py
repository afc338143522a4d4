"""Counting, sealing, publishing and auditing a round."""

from ranking._moved import forwarding

__getattr__ = forwarding(__name__)
