"""A study as tidy tables, which both the export and the results page read.

They hold no database id and no time, and are sorted by pseudonym, so nothing in them points to a voter code.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.db.models import Count, F, Q, QuerySet

from fairfeed_web.feed.models import Rating, Value
from fairfeed_web.studies.codebook import CODEBOOK, FREE_TEXT, PANEL_IDS
from fairfeed_web.studies.models import Answer, Judgement, ObservedSignal, Participant, Study

Row = dict[str, Any]
Tables = dict[str, list[Row]]


def columns(*, free_text: bool = False, panel_ids: bool = False) -> dict[str, list[str]]:
    withheld = (set() if free_text else FREE_TEXT) | (set() if panel_ids else PANEL_IDS)
    return {table: [name for name in names if name not in withheld] for table, names in CODEBOOK.items()}


def tables(study: Study, *, free_text: bool = False, panel_ids: bool = False) -> Tables:
    people = study.participants.filter(citizen__revoked=False)
    hers = Q(participant__in=people)
    answers = Answer.objects.filter(hers)
    whole: dict[str, Iterable[Any]] = {
        "participants": _participants(people),
        "ratings": _ratings(people),
        "signals": _by_pseudonym(
            ObservedSignal.objects.filter(hers), "proposed", "confirmed", "edit", "phrase"
        ),
        "checks": _checks(Judgement.objects.filter(hers)),
        "answers": _by_pseudonym(
            answers if free_text else answers.exclude(point=None), "point", "text", key=F("question__key")
        ),
        "arms": study.arms.values("feed_rule", "explanations", "layout", "name"),
        "questions": study.questions.values("kind", "points", "lowest", "highest", "key", wording=F("text")),
        "proposals": study.round.proposals.order_by("pk").values("external_id", "title", "eligible"),
        "consents": study.consents.order_by("version").values(
            consent_version=F("version"), wording=F("text")
        ),
    }
    # Some columns cannot be fetched under their own name, which a model already uses.
    fetched_as = {"participant": "pseudonym", "question": "key", "arm": "name"}
    return {
        table: [{name: _plain(row[fetched_as.get(name, name)]) for name in names} for row in whole[table]]
        for table, names in columns(free_text=free_text, panel_ids=panel_ids).items()
    }


def _participants(people: QuerySet[Participant]) -> list[Row]:
    def in_the_feed(**condition: object) -> Count:
        terms = {f"citizen__ratings__{name}": value for name, value in condition.items()}
        return Count("citizen__ratings", filter=Q(citizen__ratings__position__isnull=False, **terms))

    rows = people.order_by("pseudonym").values(
        *("pseudonym", "onboarded", "reader", "completed", "seconds_on_task", *PANEL_IDS),
        name=F("citizen__cohort__name"),
        consent_version=F("consent__version"),
        statement=F("citizen__statement__text"),
        cards_browsed=in_the_feed(),
        on_topic_cards=in_the_feed(wanted=True),
        cross_cutting_votes=in_the_feed(value=Value.SUPPORT),
        feed_rejects=in_the_feed(value=Value.REJECT),
    )
    return list(rows)


def _ratings(people: QuerySet[Participant]) -> list[Row]:
    ratings = Rating.objects.filter(citizen__participant__in=people).values(
        *("value", "reason", "implicit", "held_reject", "position", "boosted"),
        pseudonym=F("citizen__participant__pseudonym"),
        name=F("citizen__cohort__name"),
        external_id=F("proposal__external_id"),
        on_topic=F("wanted"),
    )
    return list(ratings.order_by("pseudonym", "pk"))


def _checks(judgements: QuerySet[Judgement]) -> list[Row]:
    rows = _by_pseudonym(
        judgements, "matched", "stratum_size", "interesting", external_id=F("proposal__external_id")
    )
    marks = Counter((row["pseudonym"], row["matched"]) for row in rows if row["interesting"] is not None)
    for row in rows:
        marked = row["interesting"] is not None
        row["weight"] = row["stratum_size"] / marks[row["pseudonym"], row["matched"]] if marked else None
    return rows


def _by_pseudonym(rows: QuerySet, *fields: str, **expressions: F) -> list[Row]:
    return list(
        rows.values(*fields, **expressions, pseudonym=F("participant__pseudonym")).order_by("pseudonym", "pk")
    )


def _plain(value: object) -> object:
    return int(value) if isinstance(value, bool) else value
