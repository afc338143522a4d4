"""Every published number against a new count, for the recount and the audit. It needs no database."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from fairfeed_web.core.wording.text import one_line
from fairfeed_web.results.sealing.sealed import differs

# What takes more than supports, neutrals and rejects to count.
FROM_FEEDS = ("adjusted", "adjusted_low", "adjusted_high", "feed_views", "feed_supports")
FROM_DRAWS = ("estimate", "estimated", "too_close", "cut", "reliable")
LABELS = {
    "citizens": "people who took part",
    "verified": "identities verified",
    "simulated": "simulated ratings",
    "decided_by": "what decided the last place",
    "cut": "points needed for the shortlist",
    "reliable": "enough people for an estimate",
    "exposure": "seen by",
    "net": "supports less rejects",
    "rank": "place",
    "shortlisted": "on the shortlist",
    "tie": "tie decided by",
    "adjusted": "support compared with a typical proposal",
    "adjusted_low": "support compared with a typical proposal, at least",
    "adjusted_high": "support compared with a typical proposal, at most",
    "feed_views": "ratings in feeds",
    "feed_supports": "supports in feeds",
    "estimate": "estimated supporters (likeliest, lowest, highest)",
    "estimated": "estimated supporters less rejects",
    "too_close": "too close to call",
}


def of_turnout(published: Mapping[str, Any], counted: Mapping[str, Any]) -> Iterator[str]:
    return _of_fields("Turnout", published, counted, ())


def of_ranking(
    published: Mapping[str, Any], counted: Mapping[str, Any], unknown: Collection[str] = ()
) -> Iterator[str]:
    """Both as `sealed.dump` gives them. The new count could not work out the `unknown` fields."""
    then, now = ({place["external_id"]: place for place in each["places"]} for each in (published, counted))
    for number in then | now:
        subject = f"Proposal {shown(number)}"
        if number not in now:
            yield f"{subject} has a published place, but is not in the vote."
        elif number not in then:
            yield f"{subject} is in the vote, but has no published place."
        else:
            yield from _of_fields(subject, then[number], now[number], unknown)
    ranks = [place["rank"] for place in published["places"]]
    if ranks != list(range(1, len(then) + 1)):
        yield "The published places are not listed once each, in order."
    yield from _of_fields("Result", published, counted, {"places", *unknown})


def shown(value: object) -> str:
    """Briefly and on one line, since it may come from anybody's file."""
    match value:
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:,}"[:40]
        case None | "":
            return "nothing"
        case list():
            return " / ".join(map(shown, value[:3]))
        case _:
            return one_line(str(value)[:200])


def _of_fields(
    subject: str, published: Mapping[str, Any], counted: Mapping[str, Any], unknown: Collection[str]
) -> Iterator[str]:
    for name in {**counted, **published}:
        if name not in unknown and differs(counted.get(name), published.get(name)):
            yield (
                f"{subject}, {shown(LABELS.get(name, name))}: the result says {shown(published.get(name))}, "
                f"but the ballots give {shown(counted.get(name))}."
            )
