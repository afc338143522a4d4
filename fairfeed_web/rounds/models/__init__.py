from fairfeed_web.rounds.models.log import StaffAction
from fairfeed_web.rounds.models.proposal import Proposal, Topic
from fairfeed_web.rounds.models.round import Access, Phase, Round, Rule

__all__ = ["Access", "Phase", "Proposal", "Round", "Rule", "StaffAction", "Topic"]
