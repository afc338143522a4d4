"""Which row is which proposal. An id settles it. Without one, only evidence does, and staff are asked the rest."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from enum import Enum

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from fairfeed_web.core.wording.text import fold
from fairfeed_web.imports._merging.base import DERIVED, Stored, Values, mark
from fairfeed_web.imports.files import ProposalRow

TEXT = ("title", "description", "district")
EVIDENCE = ("description", "district", "cost", "link", "submitted", "latitude", "longitude")
MAX_CANDIDATES = 5
TELLING_DESCRIPTION = 20  # characters
UNRELATED = 50  # per cent alike
RECOGNISABLE = 75


class Verdict(Enum):
    ONE = 1
    TWO = 2
    UNSURE = 3


@dataclass(eq=False)
class Incoming:
    row: ProposalRow
    values: Values
    match: Stored | None = None
    candidates: list[Stored] = field(default_factory=list)  # that staff may say it is
    unsure: bool = False  # staff must say


def match(rows: list[Incoming], stored: list[Stored], fields: list[str]) -> None:
    free = dict.fromkeys(stored)
    _by_id(rows, free)
    # Rows that are word for word a proposal: as the last file had it, or as it is now.
    for names in (fields, [name for name in TEXT if name in fields]):
        for marks in (lambda each, name: each.base.get(name), lambda each, name: mark(each.values[name])):
            _by_values(rows, free, names, marks, alike=names is fields)
    _by_evidence([each for each in rows if not each.match], free)


def is_recognisable(new: Values, old: Values) -> bool:
    """Whether the row's title or description is the proposal's, though it may have been cut or mended."""
    return any(
        new[name] == old[name] != "" or fuzz.token_set_ratio(fold(new[name]), fold(old[name])) >= RECOGNISABLE
        for name in ("title", "description")
    )


def _by_id(rows: list[Incoming], free: dict[Stored, None]) -> None:
    """Rows with the same text get ids by their order, which says nothing of who is who."""
    numbers = {each.proposal.external_id: each for each in free}
    former = {known: each for each in free for known in each.ids}
    every_id = {*numbers, *former, *(each.row.external_id for each in rows)}
    twins = {stem for number in every_id if (stem := _stem(number)) != number}
    for known in (numbers, former):
        for each in rows:
            is_twin = each.row.id_is_derived and _stem(each.row.external_id) in twins
            old = None if each.match or is_twin else known.get(each.row.external_id)
            if old and old in free:
                each.match = old
                del free[old]


def _by_values(
    rows: list[Incoming],
    free: dict[Stored, None],
    names: list[str],
    marks: Callable[[Stored, str], str | None],
    *,
    alike: bool,
) -> None:
    """With `alike`, the names are all that the file says, so equal rows cannot be told apart and pair in order."""
    if not free or not (left := [each for each in rows if not each.match]):
        return
    groups: dict[Hashable, tuple[list[Incoming], list[Stored]]] = defaultdict(lambda: ([], []))
    for each in left:
        groups[tuple(mark(each.values[name]) for name in names)][0].append(each)
    for old in free:
        groups[tuple(marks(old, name) for name in names)][1].append(old)
    for new_ones, old_ones in groups.values():
        more_twins = len(new_ones) > len(old_ones) and all(each.row.id_is_derived for each in new_ones)
        if len(new_ones) == len(old_ones) == 1 or (alike and (len(new_ones) == len(old_ones) or more_twins)):
            for each, old in zip(new_ones, old_ones, strict=False):
                # A title alone is no proof, unless the two have all of their text in common.
                is_proof = (
                    alike or each.values["description"] or _stem(each.row.external_id) in map(_stem, old.ids)
                )
                if is_proof and _may_be_one(each, old):
                    each.match = old
                    del free[old]


def _stem(number: str) -> str:
    """A derived id without the count that tells rows with the same text apart."""
    return found[1] if (found := DERIVED.fullmatch(number)) else number


def _by_evidence(rows: list[Incoming], free: dict[Stored, None]) -> None:
    if not (rows and free):
        return
    index: dict[Hashable, list[Stored]] = defaultdict(list)
    for old in free:
        keys = {*_keys(old.values), old.base.get("title")}
        for key in keys:
            index[key].append(old)
    verdicts = {each: _verdicts(each, index) for each in rows}
    suitors = Counter(old for found in verdicts.values() for old in found if found[old] != Verdict.TWO)
    for each, found in verdicts.items():
        possible = [old for old in found if found[old] != Verdict.TWO]
        if len(possible) == 1 == suitors[possible[0]] and found[possible[0]] == Verdict.ONE:
            each.match = possible[0]
            del free[possible[0]]
        each.unsure = bool(possible) and not each.match
    for each, found in verdicts.items():
        if not each.match:
            likeliest = sorted(found, key=lambda old: found[old] == Verdict.TWO)
            each.candidates = [old for old in likeliest if old in free][:MAX_CANDIDATES]


def _keys(values: Values) -> list[Hashable]:
    """The title in its district, the title anywhere, and the description if it is long enough to tell."""
    title, description = fold(values["title"]), values["description"]
    return [(title, values["district"]), (title,), *[description] * (len(description) >= TELLING_DESCRIPTION)]


def _verdicts(new: Incoming, index: dict[Hashable, list[Stored]]) -> dict[Stored, Verdict]:
    near, titled, *described = (index.get(key, []) for key in _keys(new.values))
    namesakes = [near, titled, index.get(mark(new.values["title"]), [])]
    found = {old: _verdict(new, old) for some in namesakes for old in some[: MAX_CANDIDATES + 1]}
    if any(len(some) > MAX_CANDIDATES + 1 for some in namesakes):  # not all were compared
        found = {old: Verdict.UNSURE if said == Verdict.ONE else said for old, said in found.items()}
    for some in described:
        if len(some) == 1 and Verdict.ONE not in found.values():  # its title may have been corrected
            found.setdefault(
                some[0], Verdict.TWO if _verdict(new, some[0]) == Verdict.TWO else Verdict.UNSURE
            )
    return {old: said for old, said in found.items() if _may_be_one(new, old)}


def _may_be_one(new: Incoming, old: Stored) -> bool:
    """Two ids that the city gave are two proposals."""
    return new.row.id_is_derived or not old.has_own_id


def _verdict(new: Incoming, old: Stored) -> Verdict:
    differing = {
        name
        for name in EVIDENCE
        if new.values[name] not in (None, "")
        and old.values[name] not in (None, "")
        and not old.has_said(name, new.values[name])
    }
    texts = fold(old.values["description"]), fold(new.values["description"])
    if "description" in differing and _is_touched_up(*texts):
        differing.remove("description")
    if not differing:
        return Verdict.ONE
    same_text = texts[0] == texts[1] and len(texts[0]) >= TELLING_DESCRIPTION
    if "district" in differing and not (same_text and len(differing) == 1):
        return Verdict.TWO
    if differing >= {"description", "cost"} and fuzz.ratio(*texts) < UNRELATED:
        return Verdict.TWO
    return Verdict.UNSURE


def _is_touched_up(old: str, new: str) -> bool:
    """A letter mended, or words only added or only dropped. Another word may be another street."""
    if Levenshtein.distance(old, new, score_cutoff=1) <= 1:
        changed = set(old.split()) ^ set(new.split())
        return all(len(word) > 2 and not re.search(r"\d", word) for word in changed)
    shorter, longer = sorted((old.split(), new.split()), key=len)
    remaining = iter(longer)
    return all(word in remaining for word in shorter)
