"""A round and its proposals as plain values, and the lines of the record that lie between two such states."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from fairfeed_web.rounds.models import Change, Kind, Phase, Proposal, Round

State = dict[str, Any]

TIMES = ("opens_at", "closes_at")
SETTINGS = (
    "title",
    "description",
    "slug",
    "language",
    "currency",
    "budget",
    "next_steps",
    "required_claim",
    "claim_values",
    "publish_ratings",
)
MONEY = ("currency", "budget")  # the settings that a seal holds
TEXT = ("external_id", "title", "description", "cost", "district", "link", "picture", "picture_description")
DETAILS = ("topics", "submitted", "comments", "latitude", "longitude")


def plain(value: Any) -> Any:
    """As JSON holds it, and the same on every database."""
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return f"{value:.2f}" if isinstance(value, Decimal) else value


def of_round(round: Round) -> State:
    names = (*TIMES, *Round.RULES, *SETTINGS)
    return {name: plain(getattr(round, name)) for name in names} | {"phase": round.phase}


def of_proposals(proposals: QuerySet[Proposal]) -> dict[int, State]:
    topics: dict[int, list[str]] = defaultdict(list)
    tags = Proposal.topics.through.objects.filter(proposal__in=proposals)
    for proposal, name in tags.values_list("proposal", "topic__name"):
        topics[proposal].append(name)
    names = (*TEXT, *DETAILS[1:], "eligible", "was_public", "withdrawal_reason")
    return {
        pk: dict(zip(names, map(plain, values), strict=True)) | {"topics": sorted(topics[pk])}
        for pk, *values in proposals.values_list("pk", *names)
    }


def rename_topic(proposals: dict[int, State], old: str, new: str) -> None:
    for state in proposals.values():
        state["topics"] = sorted({new if name == old else name for name in state["topics"]})


def between_rounds(before: State, after: State, *, has_begun: bool = False) -> Iterator[Change]:
    kind = Kind.TIMES
    if before["phase"] != after["phase"]:
        opening = Kind.OPENED if after["phase"] == Phase.OPEN else Kind.TIMES
        kind = Kind.REOPENED if before["phase"] == Phase.CLOSED else opening
        kind = Kind.CLOSED if after["phase"] == Phase.CLOSED else kind
    # The settings with which a round opens are its first and no change, unless it `has_begun` with another stage.
    is_first = kind == Kind.OPENED and not has_begun
    others = [] if is_first else [(Kind.RULES, Round.RULES), (Kind.SETTINGS, SETTINGS)]
    for each, names in [(kind, TIMES), *others]:
        if changed := differing(before, after, names):
            yield Change(kind=each, before=_only(before, changed), after=_only(after, changed))


def between_proposals(before: dict[int, State], after: dict[int, State]) -> Iterator[Change]:
    """One that citizens could never see stays off the record, until it becomes eligible."""
    for pk in sorted(before.keys() | after.keys()):
        old, new = before.get(pk), after.get(pk)
        if old == new:
            continue
        if old is None or not (old["eligible"] or old["was_public"]):
            if new and new["eligible"]:
                yield Change(kind=Kind.ADDED, proposal_id=pk, external_id=new["external_id"])
        elif new is None:
            yield Change(kind=Kind.DELETED, external_id=old["external_id"], before=_only(old, ["title"]))
        else:
            for change in _of_one(old, new):
                change.proposal_id, change.external_id = pk, new["external_id"]
                yield change


def differing(before: State, after: State, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if before[name] != after[name]]


def _of_one(old: State, new: State) -> Iterator[Change]:
    if changed := differing(old, new, TEXT):
        yield Change(kind=Kind.REWRITTEN, before=_only(old, changed))
    if changed := differing(old, new, DETAILS):
        yield Change(kind=Kind.DETAILS, before=_only(old, changed), after=_only(new, changed))
    if differing(old, new, ("eligible", "withdrawal_reason")):
        yield Change(
            kind=Kind.RESTORED if new["eligible"] else Kind.WITHDRAWN, reason=new["withdrawal_reason"]
        )


def _only(state: State, names: list[str]) -> State:
    return {name: ", ".join(state[name]) if name == "topics" else state[name] for name in names}
