"""What is measured in each arm, computed from the same tables that the export holds."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.studies.estimates import Estimate, of_exposure, ratio
from fairfeed_web.studies.models import Edit, Kind
from fairfeed_web.studies.tables import Row, Tables
from ranking.exposure import coverage, gini


class Measure(NamedTuple):
    section: str
    label: str
    note: str
    low: float = 0
    high: float = 1
    is_share: bool = True


def _count(section: str, label: str, note: str, high: float = math.inf) -> Measure:
    return Measure(section, label, note, high=high, is_share=False)


CARDS = _count(
    say_lazy("Feed"), say_lazy("Cards browsed"), say_lazy("Rated in the feed, for each participant.")
)
ON_TOPIC = Measure(
    say_lazy("Feed"), say_lazy("On-topic share"), say_lazy("Rated cards that matched one of her wants.")
)
CROSS_CUTTING = _count(
    say_lazy("Feed"),
    say_lazy("Cross-cutting votes"),
    say_lazy("Supports given in the feed, for each participant."),
)
REJECT_RATE = Measure(say_lazy("Feed"), say_lazy("Reject rate"), say_lazy("Rejects among the cards rated."))
REJECT_SHARE = Measure(
    say_lazy("Feed"),
    say_lazy("Reject share"),
    say_lazy("Rejects among supports and rejects, as in the simulation."),
)
COVERAGE = Measure(
    say_lazy("Feed"),
    say_lazy("Coverage"),
    say_lazy("Proposals with at least half of the arm’s mean exposure."),
)
GINI = _count(
    say_lazy("Feed"),
    say_lazy("Exposure inequality"),
    say_lazy("The Gini index: 0 when all are seen equally."),
    high=1,
)
KEPT = Measure(
    say_lazy("Onboarding"),
    say_lazy("Signals kept"),
    say_lazy("Proposed signals that she confirmed unchanged."),
)
EDITS = _count(
    say_lazy("Onboarding"),
    say_lazy("Edits"),
    say_lazy("Signals flipped, removed or typed in, for each participant."),
)
PRECISION = Measure(
    say_lazy("Onboarding"), say_lazy("Precision"), say_lazy("Matched proposals that interest her.")
)
RECALL = Measure(
    say_lazy("Onboarding"), say_lazy("Recall"), say_lazy("Proposals that interest her and were matched.")
)
COMPLETED = Measure(
    say_lazy("Questionnaire"), say_lazy("Completed"), say_lazy("Participants who sent the questionnaire.")
)


def measure(tables: Tables, arm: str) -> dict[Measure, Estimate | None]:
    people = [row for row in tables["participants"] if row["arm"] == arm]
    onboarded = [row for row in people if row["onboarded"]]
    ratings, signals, checks, answers = (
        _of(people, tables[name]) for name in ("ratings", "signals", "checks", "answers")
    )

    eligible = (row["external_id"] for row in tables["proposals"] if row["eligible"])
    places = {number: place for place, number in enumerate(eligible)}
    rated = [
        [places[r["external_id"]] for r in hers if r["external_id"] in places] for hers in ratings.values()
    ]
    edits = [Counter(row["edit"] for row in signals[person["participant"]]) for person in onboarded]

    results = {
        CARDS: ratio([(p["cards_browsed"], 1) for p in people]),
        ON_TOPIC: ratio([(p["on_topic_cards"], p["cards_browsed"]) for p in people]),
        CROSS_CUTTING: ratio([(p["cross_cutting_votes"], 1) for p in people]),
        REJECT_RATE: ratio([(p["feed_rejects"], p["cards_browsed"]) for p in people]),
        REJECT_SHARE: ratio(
            [(p["feed_rejects"], p["feed_rejects"] + p["cross_cutting_votes"]) for p in people]
        ),
        COVERAGE: of_exposure(coverage, rated, len(places)),
        GINI: of_exposure(gini, rated, len(places)),
        KEPT: ratio([(n[Edit.KEPT], n[Edit.KEPT] + n[Edit.FLIPPED] + n[Edit.REMOVED]) for n in edits]),
        EDITS: ratio([(n[Edit.FLIPPED] + n[Edit.REMOVED] + n[Edit.ADDED], 1) for n in edits]),
        PRECISION: ratio([_precision(hers) for hers in checks.values()]),
        RECALL: ratio([_recall(hers) for hers in checks.values()]),
        COMPLETED: ratio([(p["completed"], 1) for p in people]),
    }
    return results | dict(_scales(tables["questions"], [row for hers in answers.values() for row in hers]))


def _of(people: list[Row], table: list[Row]) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {person["participant"]: [] for person in people}
    for row in table:
        rows.get(row["participant"], []).append(row)
    return rows


def _precision(check: list[Row]) -> tuple[float, float]:
    marked = [row for row in check if row["matched"] and row["weight"]]
    return sum(row["weight"] * row["interesting"] for row in marked), sum(row["weight"] for row in marked)


def _recall(check: list[Row]) -> tuple[float, float]:
    """Matched proposals fill half the check but little of the round, so each mark counts by its weight."""
    if {row["matched"] for row in check} != {row["matched"] for row in check if row["weight"]}:
        return 0, 0  # she left a whole stratum unmarked, so nothing is known of it
    liked = [row for row in check if row["interesting"]]
    return sum(row["weight"] for row in liked if row["matched"]), sum(row["weight"] for row in liked)


def _scales(questions: list[Row], answers: list[Row]) -> Iterator[tuple[Measure, Estimate | None]]:
    points = defaultdict(list)
    for answer in answers:
        points[answer["question"]].append((answer["point"], 1))
    for question in questions:
        if question["kind"] == Kind.SCALE:
            note = say(
                "%(question)s, from 1 to %(points)s.",
                question=question["question"],
                points=question["points"],
            )
            scale = Measure(
                say("Questionnaire"), question["wording"], note, 1, question["points"], is_share=False
            )
            yield scale, ratio(points[question["question"]])
