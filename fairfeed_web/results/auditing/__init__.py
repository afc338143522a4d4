"""The audit of a live round, and the recount of a ratings file."""

from fairfeed_web.results.auditing._checking import Audit, Findings, audit, running

__all__ = ["Audit", "Findings", "audit", "running"]
