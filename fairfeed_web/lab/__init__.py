"""Simulation jobs and their pages."""
