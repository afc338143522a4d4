"""A round and what belongs to it."""

from fairfeed_web.rounds.models._fingerprints import BlackedOut, Imported
from fairfeed_web.rounds.models._stages import RATING, Stage, Timetable, Window
from fairfeed_web.rounds.models.change import Change, FormerSlug, Kind, LastImport
from fairfeed_web.rounds.models.choices import Access, Phase, Rule, ShortlistRule
from fairfeed_web.rounds.models.log import StaffAction
from fairfeed_web.rounds.models.proposal import Proposal, Topic
from fairfeed_web.rounds.models.round import Round

__all__ = [
    "RATING",
    "Access",
    "BlackedOut",
    "Change",
    "FormerSlug",
    "Imported",
    "Kind",
    "LastImport",
    "Phase",
    "Proposal",
    "Round",
    "Rule",
    "ShortlistRule",
    "StaffAction",
    "Stage",
    "Timetable",
    "Topic",
    "Window",
]
