"""A counted election as a file."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from math import floor

from ranking.funding._add1 import Progress
from ranking.funding._election import Election, InvalidElection
from ranking.funding._money import Amount, written
from ranking.funding._outcome import Outcome
from ranking.funding.pabulib._naming import declared, name_of
from ranking.funding.pabulib._terms import ENCODED, SENTENCE, THRESHOLD, numbered

# The fields that we write, in Pabulib's order.
META = (
    *("description", "country", "unit", "district", "subunit", "instance", "num_projects", "num_votes"),
    *("budget", "vote_type", "rule", "date_begin", "date_end", "min_length", "max_length", THRESHOLD),
    *("edition", "language", "currency", "fully_funded", "experimental", "comment", "acknowledgments"),
)
COLUMNS = (
    *("project_id", "cost", "votes", "name", "category", "selected"),
    *("neighborhood", "district", "description", "latitude", "longitude"),
)
MAY_BE_EMPTY = ("category", "latitude", "longitude")

# Commas separate a ballot's ids, and readers take these four words for a section or for an empty cell.
UNSAFE_IN_ID = re.compile(r"[^\w./-]|^-|^(?=(?:meta|projects|votes|none)\Z).", re.IGNORECASE)
LOT = (
    "Ties go to the lower cost, then to more votes, then to the higher lot: "
    "the first 15 hex digits of the SHA-256 of SEED:ID."
)


def write(
    election: Election,
    outcome: Outcome,
    *,
    meta: Mapping[str, object],
    projects: Mapping[str, Mapping[str, object]],
    voter_ids: Sequence[str],
    comments: Iterable[str] = (),
    voting_methods: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> bytes:
    """Under Equal Shares this counts once more, with `progress`, to learn whether Pabulib's checker would agree.

    `meta` needs description, country, unit, instance, date_begin and date_end. `projects` has each project's name
    and any other of `COLUMNS`, by its id. `voter_ids` and `voting_methods` (internet or paper) go with the ballots,
    in their order. The file is in the order of the voter ids, so it does not show who voted when.
    """
    votes = _votes(election, voter_ids, voting_methods)
    rule, threshold = declared(election, outcome, progress)
    stated = SENTENCE.format(
        rule=name_of(outcome), threshold=election.threshold, voters=election.electorate, seed=election.seed
    )
    ours = [stated, LOT]
    if rule == "unknown":
        ours.append(
            "The rule is given as unknown, since Pabulib's own reading of it does not cover this count."
        )
    if silent := election.electorate - len(votes):
        ours.append(f"Voters who approved none of these projects are left out: {silent}.")
    if any(map(UNSAFE_IN_ID.search, election.costs)):
        ours.append(ENCODED)
    fields = {
        **meta,
        "num_projects": len(election.costs),
        "num_votes": len(votes),
        "budget": _number(election.budget),
        "vote_type": "approval",
        "rule": rule,
        THRESHOLD: threshold or None,
        "fully_funded": 1 if floor(election.budget) >= sum(map(floor, election.costs.values())) else None,
        "comment": numbered([*ours, *comments]),
    }
    if unknown := fields.keys() - set(META):
        raise ValueError(f"Not a field of META that can be written: {', '.join(sorted(unknown))}.")
    # The checker refuses limits that a withdrawal has left behind.
    lengths = [len(set(ballot)) for ballot in election.ballots if ballot]
    if least := _cell(fields.get("min_length")):
        fields["min_length"] = min([int(least), *lengths]) or None
    if most := _cell(fields.get("max_length")):
        fields["max_length"] = min(int(most), len(election.costs)) or None

    out = io.StringIO()
    writer = csv.writer(out, delimiter=";", lineterminator="\n")
    writer.writerows([["META"], ["key", "value"]])
    writer.writerows([key, value] for key in META if (value := _cell(fields.get(key))))
    writer.writerows([["PROJECTS"], *_projects(outcome, projects)])
    writer.writerows(
        [["VOTES"], ["voter_id", "vote", *(["voting_method"] if voting_methods else [])], *votes]
    )
    return out.getvalue().encode(errors="replace")


def _projects(outcome: Outcome, details: Mapping[str, Mapping[str, object]]) -> list[list[str]]:
    """In the order of the greedy count, which is how the checker breaks a tie."""
    rows = []
    for id, verdict in outcome.verdicts.items():
        row = {column: _cell(value) for column, value in details.get(id, {}).items()}
        row |= {"project_id": _encoded(id), "cost": _number(verdict.cost), "votes": str(verdict.votes)}
        rows.append(row | {"name": row.get("name") or _encoded(id), "selected": str(int(verdict.funded))})
    columns = [
        column
        for column in COLUMNS
        if (any if column in MAY_BE_EMPTY else all)(row.get(column) for row in rows)
        and (rows or column in COLUMNS[:2])
    ]
    return [columns, *([row.get(column, "") for column in columns] for row in rows)]


def _votes(election: Election, voter_ids: Sequence[str], methods: Sequence[str] | None) -> list[list[str]]:
    """Without the empty ballots, which the checker refuses."""
    if len(set(voter_ids)) != len(voter_ids):
        raise InvalidElection("Each ballot needs a voter id of its own.")
    ids = {id: _encoded(id) for id in election.costs}
    rows = zip(voter_ids, election.ballots, *([methods] if methods else []), strict=True)
    return sorted(
        [_encoded(voter), ",".join(sorted({ids[id] for id in ballot})), *method]
        for voter, ballot, *method in rows
        if ballot
    )


def _encoded(id: str) -> str:
    return UNSAFE_IN_ID.sub(lambda found: "%" + found[0].encode().hex("%").upper(), id)


def _number(amount: Amount) -> str:
    """A fourth decimal keeps 1.234 from being taken for a thousand and more."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", written(amount))


def _cell(value: object) -> str:
    """On one line, and text to a spreadsheet. Numbers stay numbers."""
    text = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", "" if value is None else str(value)).split())
    return f"'{text}" if re.match(r"[=+@]|-(?![\d.]+$)", text) else text
