"""Most votes first."""

from dataclasses import replace
from fractions import Fraction

from ranking.funding._money import decimal
from ranking.funding._outcome import Reason, Verdict
from ranking.funding._tally import Project, Tally


def greedy(tally: Tally, *, skip: bool) -> tuple[list[Project], dict[str, Verdict]]:
    """The winners, and each candidate's verdict. Without `skip`, the first that does not fit ends the count."""
    winners: dict[Project, Fraction] = {}  # with what was left at their turn
    verdicts: dict[str, Verdict] = {}
    left, stopped_at = tally.budget, None
    for project in tally.candidates:
        if stopped_at is not None:
            verdicts[project.id] = project.verdict(
                Reason.COUNT_STOPPED, left=decimal(left), stopped_at=stopped_at
            )
        elif project.cost > left:
            verdicts[project.id] = project.verdict(Reason.DID_NOT_FIT, left=decimal(left))
            stopped_at = None if skip else project.id
        else:
            verdicts[project.id] = project.verdict(Reason.FUNDED, left=decimal(left))
            winners[project] = left
            left -= project.cost

    for winner, left in winners.items():
        for rival in tally.candidates:
            if rival.votes == winner.votes and rival not in winners and rival.cost <= left:
                note_tie(verdicts, winner, rival)
    return list(winners), verdicts


def note_tie(verdicts: dict[str, Verdict], winner: Project, loser: Project) -> None:
    """Call it with winners and losers in order: a loser names the last who beat it, a winner its closest rival."""
    tie = winner.tie_with(loser)
    verdicts[loser.id] = replace(verdicts[loser.id], tie=tie, tied_with=winner.id)
    if verdicts[winner.id].tie is None:
        verdicts[winner.id] = replace(verdicts[winner.id], tie=tie, tied_with=loser.id)
