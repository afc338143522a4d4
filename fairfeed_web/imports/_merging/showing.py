"""A plan in words, for the preview, its download and the command."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from fairfeed_web.core.wording.for_staff import grouped, say, say_counted
from fairfeed_web.imports import files
from fairfeed_web.imports._merging.base import Values
from fairfeed_web.imports._merging.plan import Difference, Outcome, Plan
from fairfeed_web.rounds.models import Proposal, Round
from fairfeed_web.rounds.templatetags.rounds import money

CONTEXT = 30  # characters before the first that differs
LENGTH = 240
NAMED = 10


def label(name: str) -> str:
    return str(Proposal._meta.get_field(name).verbose_name)  # type: ignore[union-attr]


def worded(value: Any, round: Round) -> str:
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if isinstance(value, datetime):
        return f"{value.astimezone(round.zone):%Y-%m-%d %H:%M}"
    if isinstance(value, Decimal):
        return f"{value:.2f}".removesuffix(".00")
    return ", ".join(value) if isinstance(value, tuple) else "" if value is None else str(value)


def _cost(amount: Any, round: Round) -> str:
    return "" if amount is None else money(amount, round)


def side_by_side(difference: Difference, round: Round) -> tuple[str, str]:
    """Long texts are cut to where they begin to differ."""
    shown = _cost if difference.name == "cost" else worded
    old, new = shown(difference.old, round), shown(difference.new, round)
    alike = next(
        (n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new))
    )
    start = max(alike - CONTEXT, 0) if max(len(old), len(new)) > LENGTH else 0

    def cut(text: str) -> str:
        return "…" * bool(start) + text[start : start + LENGTH] + "…" * (len(text) > start + LENGTH) or "–"

    return cut(old), cut(new)


def summary(values: Values, round: Round) -> str:
    """Enough to tell namesakes apart."""
    parts = [values["title"], values["district"], _cost(values["cost"], round), values["description"]]
    text = " · ".join(filter(None, parts))
    return text[:LENGTH] + "…" * (len(text) > LENGTH)


def notes(outcome: Outcome) -> Iterator[str]:
    if outcome.masked:
        yield say_counted(
            "%(count)s row holds text that was blacked out. That text is not imported.",
            "%(count)s rows hold text that was blacked out. That text is not imported.",
            outcome.masked,
        )
    if skipped := outcome.skipped:
        yield say_counted(
            "%(count)s row is skipped, because its title was blacked out: %(numbers)s. "
            "To add it, give it another title.",
            "%(count)s rows are skipped, because their titles were blacked out: %(numbers)s. "
            "To add them, give them other titles.",
            len(skipped),
            numbers=", ".join(skipped[:NAMED] + ["…"] * (len(skipped) > NAMED)),
        )
    for new, old in outcome.beside[:NAMED]:
        yield say(
            "The new proposal %(number)s has the same title as proposal %(other)s, “%(title)s”, and is added "
            "beside it. If they are one, give the row the number %(other)s.",
            number=new.external_id,
            other=old.external_id,
            title=old.title,
        )
    if len(outcome.beside) > NAMED:
        yield say(
            "More new proposals with a title that the round has already: %(count)s.",
            count=grouped(len(outcome.beside) - NAMED),
        )


def as_csv(plan: Plan, round: Round) -> bytes:
    """Every change, uncut."""
    header = [
        say("Number"),
        say("Proposal"),
        say("Field"),
        say("In the round"),
        say("In the file"),
        say("Result"),
    ]
    changed = [
        [
            each.number,
            each.title,
            label(each.name),
            worded(each.old, round),
            worded(each.new, round),
            say("changed") if each.taken else say("kept"),
        ]
        for each in plan.outcome.differences
    ]
    added = [[each.external_id, each.title, "", "", "", say("added")] for each in plan.added]
    skipped = [[number, "", "", "", "", say("skipped")] for number in plan.outcome.skipped]
    return files.write_csv(header, [*changed, *added, *skipped])
