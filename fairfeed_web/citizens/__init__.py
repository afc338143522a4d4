"""Joining, voter codes, the city's sign-in, and erasure."""
