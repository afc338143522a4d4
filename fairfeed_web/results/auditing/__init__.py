"""The audit of a live round, and the recount of a ratings file."""

from fairfeed_web.results.auditing._checking import Audit, audit

__all__ = ["Audit", "audit"]
