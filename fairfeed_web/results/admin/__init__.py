"""The tabs that show a round's progress, record and result."""

from . import dashboard, record, results, vetting

__all__ = ["dashboard", "record", "results", "vetting"]
