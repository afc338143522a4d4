"""A round, its proposals and its topics in the admin."""

from fairfeed_web.rounds.admin import _stages, life, proposal, round, users, withdraw
from ranking._moved import forwarding

__getattr__ = forwarding(__name__)

__all__ = ["_stages", "life", "proposal", "round", "users", "withdraw"]
