"""What staff can decide about an import, and what it would do."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports._merging.base import Values
from fairfeed_web.imports._merging.matching import Incoming
from fairfeed_web.rounds.models import Imported, Proposal, Topic


@dataclass(frozen=True)
class Choices:
    take_all: bool = False  # the file's values, also where staff changed them by hand
    take: Collection[str] = ()  # the same, for the `Difference.key`s
    same: Mapping[str, str] = field(default_factory=dict)  # a row's id: its proposal's number, or "" if new
    rest_are_new: bool = False  # rows in doubt that `same` does not name
    reason: str = ""  # for withdrawals


@dataclass(frozen=True, slots=True)
class Difference:
    """One field of one proposal, in the round and in the file."""

    proposal: Proposal
    number: str
    title: str
    name: str
    old: Any
    new: Any
    taken: bool = True
    by_hand: bool = False
    locked: bool = False  # staff cannot choose the file's

    @property
    def key(self) -> str:
        return f"{self.number}:{self.name}"


@dataclass
class Outcome:
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    absent: int = 0  # in the round but not in the file; they are left as they are
    consequences: list[str] = field(default_factory=list, compare=False)  # for proposals with ratings
    differences: list[Difference] = field(default_factory=list, compare=False, repr=False)
    namesakes: list[Incoming] = field(default_factory=list, compare=False, repr=False)
    masked: int = field(default=0, compare=False)  # rows that hold blacked-out text
    skipped: list[str] = field(default_factory=list, compare=False)  # ids of rows whose title was blacked out
    # Added without a question, each with the proposal whose title it has
    beside: list[tuple[Proposal, Proposal]] = field(default_factory=list, compare=False, repr=False)

    def __str__(self) -> str:
        if self.absent:
            return say(
                "%(added)s added, %(updated)s updated, %(unchanged)s unchanged, %(absent)s not in the "
                "file and kept",
                added=self.added,
                updated=self.updated,
                unchanged=self.unchanged,
                absent=self.absent,
            )
        return say(
            "%(added)s added, %(updated)s updated, %(unchanged)s unchanged",
            added=self.added,
            updated=self.updated,
            unchanged=self.unchanged,
        )


@dataclass
class Plan:
    """The rows that an import would write."""

    new_topics: list[Topic]
    added: list[Proposal] = field(default_factory=list)
    updated: list[Proposal] = field(default_factory=list)
    retagged: list[tuple[Proposal, list[Topic]]] = field(default_factory=list)
    outcome: Outcome = field(default_factory=Outcome)
    previous: dict[int, Values] = field(default_factory=dict)  # what the updated ones lose
    withdrawn: list[Proposal] = field(default_factory=list)
    restored: list[Proposal] = field(default_factory=list)
    bases: list[Imported] = field(default_factory=list)
    unanswered: list[Incoming] = field(default_factory=list)  # while there are any, nothing is imported
    is_public: bool = False  # then a proposal leaves the vote only by a withdrawal
