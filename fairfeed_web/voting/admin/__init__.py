"""The final vote's tabs in the admin. Before the seal, none of them knows a project's votes."""

from fairfeed_web.voting.admin import _ballot, _paper, _result

__all__ = ["_ballot", "_paper", "_result"]
