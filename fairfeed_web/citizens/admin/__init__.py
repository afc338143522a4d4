"""Voter codes and the purge in the admin."""

from fairfeed_web.citizens.admin import privacy, voter_codes

__all__ = ["privacy", "voter_codes"]
