from . import dashboard, results, vetting

__all__ = ["dashboard", "results", "vetting"]
