"""What real ballots can and cannot stand in for, and what every result of a replay must say."""

from collections.abc import Collection, Iterable

from simulation.elections.pabulib import Election
from simulation.model.parameters import Behaviour, Rules
from simulation.model.validation import ScenarioError

CAVEAT = (
    "These ballots were shaped by the city's own ordering: a voter may never have seen a proposal that she "
    "did not approve."
)
KEYS_IN_USE = (
    *("feed", "shortlist", "shortlist_size", "off_topic_match", "boost_weight", "floor_min"),
    *("browsing", "mean_cards", "budget_stop_chance", "budget_max"),
)
FEED_NEEDS = {"newest": "submission dates", "most_commented": "comments"}


def check_replayable(behaviour: Behaviour, rules: Rules) -> None:
    if rules.feed in FEED_NEEDS:
        raise ScenarioError(
            "feed", f"{rules.feed} needs {FEED_NEEDS[rules.feed]}, which ballots do not hold."
        )
    if behaviour.browsing == "adaptive":
        raise ScenarioError("browsing", "adaptive needs each proposal's quality, which ballots do not hold.")
    if rules.attack:
        raise ScenarioError("attack", "needs each proposal's quality, which ballots do not hold.")


def top_size(election: Election, rules: Rules) -> int:
    """A shortlist with room for every proposal would agree with anything, so the better half stands in."""
    return rules.shortlist_size if rules.shortlist_size < election.proposals else election.proposals // 2


def turnout(election: Election, voters_per_proposal: float | None) -> int:
    if voters_per_proposal is None:
        return election.voters
    return min(max(round(voters_per_proposal * election.proposals), 1), election.voters)


def notes_on(
    name: str,
    election: Election,
    policies: Iterable[Rules],
    keys: Collection[str],
    entry: str | None = None,
    voters_per_proposal: float | None = None,
) -> list[str]:
    notes = [f"A replay of {name}: {election.proposals:,} proposals, {election.voters:,} ballots.", CAVEAT]
    notes += election.notes
    if (voters := turnout(election, voters_per_proposal)) < election.voters:
        notes.append(f"Each run takes {voters:,} of the voters at random. Agreement is with all the ballots.")
    if entry == "by_reach":
        notes.append("Voters enter by reach, which is drawn anew for each run and is not in the ballots.")
        keys = set(keys) - {"reach_shape"}
    if any(rules.shortlist_size >= election.proposals for rules in policies):
        half = election.proposals // 2
        notes.append(f"The shortlist would hold every proposal, so agreement is with the real top {half}.")
    if idle := sorted(set(keys) - set(KEYS_IN_USE)):
        notes.append(f"Ballots hold only approvals, so these have no effect: {', '.join(idle)}.")
    return notes
