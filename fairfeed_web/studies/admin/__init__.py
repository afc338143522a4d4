"""Designing a study, and its results, in the admin."""

from fairfeed_web.studies.admin import design, results

__all__ = ["design", "results"]
