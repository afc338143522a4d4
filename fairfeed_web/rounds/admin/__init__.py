"""A round, its proposals and its topics in the admin."""

from fairfeed_web.rounds.admin import life, proposal, round, users, withdraw
from ranking._moved import forwarding

__getattr__ = forwarding(__name__)

__all__ = ["life", "proposal", "round", "users", "withdraw"]
