"""The result again, from a ratings file alone."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from fairfeed_web.results import counting
from fairfeed_web.results.exporting.ratings_file import Ballot, RatingsFile, Rules, Sealed
from fairfeed_web.results.sealing import _numbers, sealed
from ranking import gate
from ranking.estimated import is_late


class Recount(NamedTuple):
    ranking: counting.Ranking
    differences: list[str]


def recount(file: RatingsFile) -> Recount:
    ranking, price = ranking_of(file), file.rules.supports_per_reject
    differences = [
        too_many_rejects(f"Ballot {ballot.number}", len(ballot.supports), len(ballot.rejects), price)
        for ballot in file.ballots
        if not gate.holds(len(ballot.supports), len(ballot.rejects), price)
    ]
    if file.rules.bounds_hints and file.rules.shortlist_rule == "estimated":
        differences += [
            f"Ballot {ballot.number} has {count} hints by link, and only one is allowed."
            for ballot in file.ballots
            if (count := _link_hints(ballot)) > 1
        ]
    pairs = zip_longest(file.shortlist, [place.external_id for place in ranking.shortlist])
    differences += [
        f"Place {rank}: the file says {stated!r}, but the ballots give {counted!r}."
        for rank, (stated, counted) in enumerate(pairs, 1)
        if stated != counted
    ]
    try:
        differences += _against_the_seal(file, file.seal, ranking) if file.seal else []
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        differences.append("The file's seal is not one that FairFeed made.")
    return Recount(ranking, differences)


def _link_hints(ballot: Ballot) -> int:
    rated = {*ballot.supports, *ballot.neutrals, *ballot.rejects}
    return len(rated - {*ballot.feed, *ballot.drawn, *ballot.no_hint})


def too_many_rejects(who: str, supports: int, rejects: int, price: int) -> str:
    return (
        f"{who} has too many rejects: supports {supports}, rejects {rejects}, and each reject needs {price}."
    )


def unknown_under(rules: Rules) -> tuple[str, ...]:
    """Ballots tell of a citizen's feed and draws only where those decide, so a second view can be out of reach."""
    return {
        "net": (*_numbers.FROM_FEEDS, *_numbers.FROM_DRAWS),
        "adjusted": _numbers.FROM_DRAWS,
        "estimated": (),
    }[rules.shortlist_rule]


def ranking_of(file: RatingsFile) -> counting.Ranking:
    rules = file.rules
    supports, neutrals, rejects = Counter[str](), Counter[str](), Counter[str]()
    for ballot in file.ballots:
        supports.update(ballot.supports)
        neutrals.update(ballot.neutrals)
        rejects.update(ballot.rejects)
    titles = {proposal.external_id: proposal.title for proposal in file.proposals if proposal.eligible}
    entries = [counting.Entry(n, title, supports[n], neutrals[n], rejects[n]) for n, title in titles.items()]
    feed = (
        (number, position, wanted, 1, int(number in supported))
        for ballot in file.ballots
        for supported in [set(ballot.supports)]
        for number, (position, wanted) in ballot.feed.items()
    )
    return counting.rank(
        entries,
        size=rules.shortlist_size,
        cap=rules.reject_cap,
        seed=rules.lot_seed,
        rule=rules.shortlist_rule,
        feed=feed,
        needs_support=rules.needs_support,
        jury=counting.Jury(len(file.ballots), _groups(file)) if rules.shortlist_rule == "estimated" else None,
    )


def _against_the_seal(file: RatingsFile, seal: Sealed, ranking: counting.Ranking) -> list[str]:
    if damage := list(sealed.damage(seal.version, seal.sha256, seal.document, seal.texts)):
        return damage
    document = json.loads(seal.document)
    ballots = [ballot.model_dump(exclude={"number"}, exclude_defaults=True) for ballot in file.ballots]
    agreements = {
        "version number": document["version"] == seal.version,
        "ballots": sealed.fingerprint(ballots) == document["ballots"],
        "rules": all(document["rules"].get(name, False) == value for name, value in file.rules),
        "identities": all(
            document["turnout"][name] == getattr(file, name) for name in ("verified", "simulated")
        ),
        "titles": all(seal.texts[p.external_id][1]["title"] == p.title for p in file.proposals),
    }
    return [
        *(f"The seal does not agree on the {name}." for name, agrees in agreements.items() if not agrees),
        *_numbers.of_turnout(document["turnout"], document["turnout"] | {"citizens": len(file.ballots)}),
        *_numbers.of_ranking(document["places"], sealed.dump(ranking), unknown_under(file.rules)),
    ]


def _groups(file: RatingsFile) -> Iterator[tuple[Any, ...]]:
    for ballot in file.ballots:
        no_hint = set(ballot.no_hint)
        for supports, rated in ((1, ballot.supports), (0, ballot.neutrals + ballot.rejects)):
            for number in rated:
                position, wanted = ballot.feed.get(number, (None, False))
                yield (
                    number,
                    position is not None,
                    wanted,
                    ballot.drawn.get(number),
                    1,
                    supports,
                    number in no_hint or is_late(position),
                )
