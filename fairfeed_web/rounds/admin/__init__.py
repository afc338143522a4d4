"""A round, its proposals and its topics in the admin."""

from fairfeed_web.rounds.admin import life, proposal, round, users, withdraw

__all__ = ["life", "proposal", "round", "users", "withdraw"]
