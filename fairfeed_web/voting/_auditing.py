"""The final vote's part of the audit. Before the seal it counts no project's votes."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.results.auditing import Findings
from fairfeed_web.results.sealing import sealed
from fairfeed_web.rounds.models import Kind, Round
from fairfeed_web.voting._box import Box
from fairfeed_web.voting.models import Ballot, Step, Vote
from fairfeed_web.voting.sealing import verdict_of
from ranking import funding
from ranking.funding import pabulib


def audit(round: Round, in_request: bool, **details: Any) -> Findings | None:
    if (vote := Vote.objects.of(round)) is None or vote.step == Step.DRAFT:
        return None
    stored = list(vote.ballots.values_list("chosen", flat=True))
    differences = list(_of_ballots(vote, stored))
    if vote.step == Step.SEALED and not differences:  # a damaged ballot cannot be counted
        differences += _of_the_seal(vote, counts_again=not in_request)
    checked = say("Ballots of the final vote checked: %(count)s.", count=grouped(len(stored)))
    return Findings(checked, [f"Final vote: {text}" for text in differences])


def _of_ballots(vote: Vote, stored: list[str]) -> Iterator[str]:
    listed = set(vote.projects.values_list("pk", flat=True))
    # While projects are withdrawn, a ballot may have fewer choices than the rules ask for.
    withdrawals = vote.round.changes.filter(kind=Kind.WITHDRAWN, proposal__in=listed)
    least = min(vote.least, max(len(listed - set(withdrawals.values_list("proposal", flat=True))), 1))
    faults = Counter(_fault(chosen, listed, least, vote.most) for chosen in stored)
    yield from (f"{fault}: {count:,}." for fault, count in faults.items() if fault)


def _fault(stored: str, listed: set[int], least: int, most: int | None) -> str:
    try:
        chosen = Ballot.unpack(stored)
    except ValueError:
        return "Unreadable ballots"
    if len(set(chosen)) < len(chosen) or not listed.issuperset(chosen):
        return "Ballots with a choice that is repeated or not on the ballot"
    return "" if least <= len(chosen) <= (most or len(listed)) else "Ballots with too few or too many choices"


def _of_the_seal(vote: Vote, *, counts_again: bool) -> Iterator[str]:
    if sealed.sha256(vote.seal.document) != vote.seal.sha256:
        yield "The seal does not have the SHA-256 that it states."
        return
    document, box = json.loads(vote.seal.document), Box.of(vote)
    outcome = funding.from_json(document["outcome"])
    yield from (
        f"“{part}” differs from the seal." for part, now in box.contents().items() if now != document[part]
    )

    votes = Counter(number for ballot in box.ballots for number in ballot.chosen)
    for number, project in box.projects.items():
        if project.verdict != verdict_of(number, outcome):
            yield f"Project {number} is shown as “{project.verdict}”, which is not what the seal says."
        if (verdict := outcome.verdicts.get(number)) and verdict.votes != votes[number]:
            yield f"Project {number}: the seal says {verdict.votes:,} votes, but the ballots give {votes[number]:,}."
    if not _is_published_as_stored(box, outcome):
        yield "The Pabulib file does not hold the ballots, costs and winners that are stored."
    if counts_again and funding.count(box.election, vote.rule, comparison=vote.comparison) != outcome:
        yield "Counting the ballots again does not give the sealed outcome."


def _is_published_as_stored(box: Box, outcome: funding.Outcome) -> bool:
    try:
        file = pabulib.read(box.vote.seal.pabulib.encode())
    except funding.InvalidElection:
        return False
    published = dict(zip(file.voter_ids, map(set, file.election.ballots), strict=True))
    return (
        published == {ballot.receipt: set(ballot.chosen) for ballot in box.ballots if ballot.chosen}
        and (file.election.costs, file.election.budget) == (box.election.costs, box.election.budget)
        and (file.winners or set()) == set(outcome.funded)
    )
