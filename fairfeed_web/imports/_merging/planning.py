"""What an import would do to each field. Nothing here writes."""

from collections.abc import Callable, Iterable
from typing import Any

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.core.wording.text import fold
from fairfeed_web.imports import _protecting, files
from fairfeed_web.imports._merging import base, matching
from fairfeed_web.imports._merging.base import COPIED, KEY, OWN_ID, Stored, Values, mark
from fairfeed_web.imports._merging.matching import Incoming
from fairfeed_web.imports._merging.plan import Choices, Difference, Plan
from fairfeed_web.imports.files import ProposalFile, ProposalRow
from fairfeed_web.rounds.models import Imported, Kind, Proposal, Round, Topic
from fairfeed_web.rounds.record._passages import BLACK, WORD, Passages

LIMITS = {"title": files.MAX_TITLE, "description": files.MAX_DESCRIPTION, "district": files.MAX_DISTRICT}
IDS_KEPT = 5

Progress = Callable[[list[ProposalRow]], Iterable[ProposalRow]]


def plan_import(round: Round, file: ProposalFile, choices: Choices, progress: Progress = iter) -> Plan:
    stored, fields = base.load(round), base.supplied(file)
    rows = [Incoming(row, base.values_of(row, round)) for row in file.rows]
    matching.match(rows, stored, fields)
    planner = Planner(round, fields, choices, {each.proposal.external_id for each in stored})
    planner.answer(rows)
    for _, each in zip(progress(file.rows), rows, strict=True):
        planner.merge(each)
    plan, outcome = planner.plan, planner.plan.outcome
    outcome.added, outcome.updated = len(plan.added), len(plan.updated)
    outcome.unchanged = len(rows) - outcome.added - outcome.updated - len(outcome.skipped)
    outcome.absent = len(stored) - outcome.updated - outcome.unchanged
    titles = (
        {fold(each.proposal.title): each.proposal for each in reversed(stored)} if planner.unasked else {}
    )
    outcome.beside = [(new, titles[key]) for new in planner.unasked if (key := fold(new.title)) in titles]
    return plan


def _marks(new: Incoming, said: Values, names: Iterable[str]) -> dict[str, str]:
    marks = {KEY: mark(KEY)} | ({} if new.row.id_is_derived else {OWN_ID: "yes"})
    for name in names:
        marks[name] = mark(said[name])
        if new.values[name] != said[name]:
            marks[base.as_masked(name)] = mark(new.values[name])
    return marks


def _is_all_black(text: str) -> bool:
    return not WORD.search(text.replace(BLACK, ""))


class Planner:
    def __init__(self, round: Round, fields: list[str], choices: Choices, numbers: set[str]) -> None:
        self.round, self.fields, self.choices, self.numbers = round, fields, choices, numbers
        self.plan, self.passages = Plan(new_topics=[]), Passages.of(round)
        self.topics = {topic.name.casefold(): topic for topic in (round.topics.all() if round.pk else [])}
        self.plan.is_public = bool(round.pk) and round.has_been_public
        self.protected = _protecting.protected_in(round) if round.pk else set()
        self.unasked: list[Proposal] = []  # added, and offered to staff as nobody's namesake
        erased = round.changes.filter(kind=Kind.DELETED, blacked_out=True) if self.passages else None
        self.erased = set() if erased is None else set(erased.values_list("external_id", flat=True))

    def answer(self, rows: list[Incoming]) -> None:
        asked = self.plan.outcome.namesakes = [each for each in rows if each.candidates]
        free = {old.proposal.external_id: old for each in asked for old in each.candidates}
        for each in asked:
            number = self.choices.same.get(each.row.external_id)
            if number and free.get(number) not in each.candidates:
                raise Refusal(
                    say(
                        "Row %(row)s cannot be proposal %(number)s: that is no namesake, or another row is it.",
                        row=each.row.external_id,
                        number=number,
                    )
                )
            if number:
                each.match = free.pop(number)
            elif number is None and each.unsure and not self.choices.rest_are_new:
                self.plan.unanswered.append(each)

    def merge(self, new: Incoming) -> None:
        said = new.values
        new.values = self._masked(said, new.match)
        number, title = new.row.external_id, new.values["title"]
        if not new.match and title != said["title"] and (number in self.erased or _is_all_black(title)):
            self.plan.outcome.skipped.append(number)
            return
        self.plan.outcome.masked += new.values != said
        if new.match:
            self._update(new, new.match, said)
        else:
            self._add(new, said)

    def _masked(self, values: Values, old: Stored | None) -> Values:
        if not self.passages:
            return values
        mask, masked = self.passages.mask, dict(values)
        for name in (*LIMITS, "link"):
            if (
                not (old and old.values[name] == values[name])
                and (text := mask(values[name])) != values[name]
            ):
                masked[name] = text[: LIMITS[name]] if name in LIMITS else ""
        masked["topics"] = tuple(
            name for name in values["topics"] if name.casefold() in self.topics or mask(name) == name
        )
        return masked

    def _add(self, new: Incoming, said: Values) -> None:
        number, twin = new.row.external_id, 1
        while number in self.numbers:  # a row with the same text has it
            number = f"{new.row.external_id}-{(twin := twin + 1)}"
        self.numbers.add(number)
        proposal = Proposal(
            round=self.round, external_id=number, **{name: new.values[name] for name in COPIED}
        )
        self.plan.added.append(proposal)
        if not new.candidates:
            self.unasked.append(proposal)
        self._tag(proposal, new.values["topics"])
        marks = _marks(new, said, said)
        self.plan.bases.append(Imported(proposal=proposal, ids=[new.row.external_id], values=marks))

    def _update(self, new: Incoming, old: Stored, said: Values) -> None:
        proposal, number = old.proposal, new.row.external_id
        if proposal.pk in self.protected and not matching.is_recognisable(said, old.values):
            raise Refusal(
                say(
                    "The number %(number)s belongs to a proposal that a citizen sent in, and the file has "
                    "another text under it. Give that row another number, or leave it out.",
                    number=proposal.external_id,
                )
            )
        found = [
            self._difference(old, name, new.values[name], was_masked=new.values[name] != said[name])
            for name in self.fields
            if not base.same(old.values[name], new.values[name])
        ]
        if self._adopts(new, old):
            found.append(self._of(old, "external_id", proposal.external_id, number))
            self.numbers.add(number)
        self.plan.outcome.differences += found
        if taken := [difference for difference in found if difference.taken]:
            self.plan.updated.append(proposal)
            self.plan.previous[proposal.pk] = {"base": old.base, "ids": old.ids}
        for difference in taken:
            self._take(difference, old)

        ids = old.ids if number in old.ids else [*old.ids, number][-IDS_KEPT:]
        marks = old.base | _marks(new, said, self.fields)
        if not old.has_base or (ids, marks) != (old.ids, old.base) or taken:
            self.plan.bases.append(Imported(proposal=proposal, ids=ids, values=marks))

    def _adopts(self, new: Incoming, old: Stored) -> bool:
        """Once numbers are frozen, the file's id is only remembered."""
        is_offered = not new.row.id_is_derived and new.row.external_id not in self.numbers
        return is_offered and not self.round.frozen_at and not old.has_own_id

    def _difference(self, old: Stored, name: str, value: Any, *, was_masked: bool) -> Difference:
        proposal, by_hand = old.proposal, old.changed_by_hand(name)
        locked = was_masked and name != "topics" and _is_all_black(value)
        if (
            proposal.pk in self.protected
        ):  # its values came from no file, so an empty cell must not erase them
            locked, by_hand = locked or name in ("title", "description"), by_hand or value in (None, "", ())
        if name == "eligible" and proposal.withdrawn_at:
            locked = by_hand = old.base.get("withdrawn_at") != mark(proposal.withdrawn_at)
        chosen = self.choices.take_all or f"{proposal.external_id}:{name}" in self.choices.take
        taken = not locked and (chosen or not by_hand)
        return self._of(old, name, old.values[name], value, taken, by_hand or locked, locked)

    def _of(self, old: Stored, *details: Any) -> Difference:
        return Difference(old.proposal, old.proposal.external_id, old.values["title"], *details)

    def _take(self, difference: Difference, old: Stored) -> None:
        proposal, name, lost = old.proposal, difference.name, self.plan.previous[old.proposal.pk]
        lost[name] = old.topic_ids if name == "topics" else difference.old
        if name == "topics":
            self._tag(proposal, difference.new)
        elif name == "eligible" and (self.plan.is_public or proposal.withdrawn_at):
            (self.plan.restored if difference.new else self.plan.withdrawn).append(proposal)
            lost["withdrawal_reason"] = proposal.withdrawal_reason
        else:
            setattr(proposal, name, difference.new)

    def _tag(self, proposal: Proposal, names: Iterable[str]) -> None:
        for name in names:
            if name.casefold() not in self.topics:
                self.topics[name.casefold()] = topic = Topic(round=self.round, name=name)
                self.plan.new_topics.append(topic)
        self.plan.retagged.append(
            (proposal, [self.topics[key] for key in {name.casefold() for name in names}])
        )
