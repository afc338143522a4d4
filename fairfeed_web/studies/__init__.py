"""Pilots with real people: consent, arms and questionnaires."""
