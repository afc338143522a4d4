from fairfeed_web.rounds.admin import proposal, round

__all__ = ["proposal", "round"]
