"""A round's proposals, each with what the files last said of it."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC
from typing import Any

from fairfeed_web.imports.files import MAX_ID, ProposalFile, ProposalRow
from fairfeed_web.rounds.models import Imported, Proposal, Round
from fairfeed_web.rounds.models._fingerprints import fingerprint
from fairfeed_web.rounds.models.proposal import Tag as Tag
from fairfeed_web.rounds.record._passages import BLACK
from fairfeed_web.rounds.record.states import plain

COPIED = (
    "title",
    "description",
    "cost",
    "district",
    "link",
    "submitted",
    "comments",
    "eligible",
    "latitude",
    "longitude",
)
MERGED = (*COPIED, "topics")
DERIVED = re.compile(r"(?![0-9a-f]{8}(?:-[0-9a-f]{4}){3}-)(.+-[0-9a-f]{12})(?:-\d+)?")  # but no UUID
LOGGED = re.compile(r"(Added|Changed) proposal (.+?) [“█]")
RENUMBERED = re.compile(r"^(?:number|external id): “(.*)” → ", re.MULTILINE)
# Beside its fields, a base says under which secret key it was made, and whether a file gave an id of its own.
KEY, OWN_ID = "key", "own_id"

Values = dict[str, Any]


@dataclass(eq=False)
class Stored:
    proposal: Proposal
    values: Values
    topic_ids: list[int]
    ids: list[str]
    base: dict[str, str]
    has_base: bool = True

    def changed_by_hand(self, name: str) -> bool:
        return mark(self.values[name]) not in (self.base.get(name), self.base.get(as_masked(name)))

    def has_said(self, name: str, value: Any) -> bool:
        """Now, or in the last file."""
        return bool(same(self.values[name], value) or self.base.get(name) == mark(value))

    @property
    def has_own_id(self) -> bool:
        number = self.proposal.external_id
        return OWN_ID in self.base or not (number in self.ids or looks_derived(number))


def looks_derived(number: str) -> bool:
    """Neither a long id that was shortened, nor a serial number of twelve digits."""
    if not (found := DERIVED.fullmatch(number)) or len(number) >= MAX_ID:
        return False
    return number.startswith("auto-") or not found[1][-12:].isdecimal()


def as_masked(name: str) -> str:
    """Where a base keeps what was left of a field that held blacked-out text."""
    return f"{name}, masked"


def mark(value: Any) -> str:
    if isinstance(value, tuple):
        value = "\n".join(sorted({name.casefold() for name in value}))
    return "" if value is None or value == "" else fingerprint(str(plain(value)))


def same(one: Any, other: Any) -> bool:
    return one == other or (isinstance(one, tuple) and mark(one) == mark(other))


def supplied(file: ProposalFile) -> list[str]:
    return [name for name in MERGED if name in file.fields or name == "title"]


def values_of(row: ProposalRow, round: Round) -> Values:
    values = {name: getattr(row, name) for name in MERGED}
    if submitted := row.submitted:
        # In UTC: PostgreSQL refuses odd offsets, and an hour that clocks skip or repeat equals no other.
        values["submitted"] = submitted.replace(tzinfo=submitted.tzinfo or round.zone).astimezone(UTC)
    return values


def load(round: Round) -> list[Stored]:
    if not round.pk:
        return []
    names = dict(round.topics.values_list("pk", "name"))
    tags: dict[int, list[int]] = defaultdict(list)
    for pk, topic in Tag.objects.filter(proposal__round=round).values_list("proposal", "topic"):
        tags[pk] += [topic] if topic in names else []
    rows = Imported.objects.filter(proposal__round=round).values_list("pk", "ids", "values")
    bases, found = {pk: (ids, base) for pk, ids, base in rows}, []
    key = mark(KEY)
    for proposal in round.proposals.order_by("pk"):
        values = {name: getattr(proposal, name) for name in COPIED}
        values["topics"] = tuple(sorted(names[topic] for topic in tags[proposal.pk]))
        ids, base = bases.get(proposal.pk, ([], {}))
        found.append(Stored(proposal, values, tags[proposal.pk], ids, base, base.get(KEY) == key))
    if without := [stored for stored in found if not stored.has_base]:
        edited, blacked_out = _edited_by_hand(round), _blacked_out(round)
        for stored in without:
            typed = edited[stored.proposal.external_id] | blacked_out[stored.proposal.pk]
            stored.base = {KEY: key, **({OWN_ID: "yes"} if OWN_ID in stored.base else {})} | {
                name: mark(value)
                for name, value in stored.values.items()
                if not (name in typed or ("all" in typed and value and name != "eligible"))
            }
    return found


def _blacked_out(round: Round) -> dict[int, set[str]]:
    """No fingerprint may know their words, so these fields are kept like changes by hand."""
    fields: dict[int, set[str]] = defaultdict(set)
    for pk, before in round.changes.filter(blacked_out=True).values_list("proposal", "before"):
        fields[pk] |= {name for name, text in before.items() if text == BLACK}
    return fields


def _edited_by_hand(round: Round) -> dict[str, set[str]]:
    """By number. Without a base (typed in, or imported by an earlier release or key), only the log tells."""
    edited: dict[str, set[str]] = defaultdict(set)
    lines = round.log.filter(text__regex=r"^(Added|Changed) proposal |^Put ").order_by("pk")
    for line in lines.values_list("text", flat=True):
        if found := LOGGED.match(line):
            names = {name for name in MERGED if f"\n{name}: " in line} if found[1] == "Changed" else {"all"}
            if former := RENUMBERED.search(line):
                names |= edited.pop(former[1], set())
            edited[found[2]] |= names
        elif found := re.match(r"Put (.+?) [“█]", line):
            edited[found[1]].add("eligible")
    return edited
