"""The supports as approval ballots in Pabulib's format (pabulib.org/format)."""

import csv
import io
import re
from decimal import Decimal
from statistics import median_high

import pycountry
from babel.core import get_global
from django.utils import timezone

from fairfeed_web.core.wording.text import one_line
from fairfeed_web.imports.exporting import plain_number
from fairfeed_web.imports.files.text import guard_formula
from fairfeed_web.results.counting.ballots import ballots_of
from fairfeed_web.results.result import Result
from fairfeed_web.rounds.models import Round

# Commas separate a ballot's ids, and readers take these four words for a section or for an empty cell.
UNSAFE_IN_ID = re.compile(r"[^\w./-]|^-|^(?=(?:meta|projects|votes|none)\Z).", re.IGNORECASE)


def write(result: Result, budget: Decimal | None = None) -> bytes:
    round, places = result.round, result.ranking.places
    costs, assumed = _costs(round)
    ids = {place.external_id: project_id(place.external_id) for place in places}
    approvals = [[ids[n] for n in ballot["supports"] if n in ids] for ballot in ballots_of(round)]
    votes = [",".join(approved) for approved in approvals if approved]

    comments = [*result.notices, "Ballots hold supports only. Each citizen saw only some of the proposals."]
    comments += [f"Seal: {result.seal}."] if result.seal else []
    if silent := len(approvals) - len(votes):
        comments.append(f"Citizens who supported none of these projects are left out: {silent}.")
    if assumed:
        comments.append(
            f"Projects without a cost ({len(assumed)}) are given {plain_number(costs[assumed[0]])}: "
            + ", ".join(ids.get(number, "") for number in assumed[:1000])
            + "."
        )
    if not (budget := budget or round.budget):
        budget = max(
            [
                sum((costs[place.external_id] for place in result.ranking.shortlist), Decimal(0)),
                *costs.values(),
                Decimal(1),
            ]
        )
        comments.append("No budget was given, so it is the cost of the shortlist, or of the dearest project.")
    selected, left = set(), budget
    for place in result.ranking.shortlist:
        if costs[place.external_id] <= left:
            selected.add(place.external_id)
            left -= costs[place.external_id]
    comments.append("Selected projects are those on the shortlist, from the top, that fit the budget.")
    if unfunded := [
        ids[place.external_id] for place in result.ranking.shortlist if place.external_id not in selected
    ]:
        comments.append(f"On the shortlist, but beyond the budget: {', '.join(unfunded)}.")
    first, last = (
        f"{(day or timezone.now()).astimezone(round.zone):%d.%m.%Y}"
        for day in (round.opens_at, round.closes_at)
    )

    meta = {
        "description": _cell(round.title),
        "country": country_name(round),
        "unit": _cell(round.city_name or round.title),
        "instance": round.slug,
        "num_projects": len(places),
        "num_votes": len(votes),
        "budget": plain_number(budget),
        "vote_type": "approval",
        "rule": "unknown",  # the shortlist is none of the rules that Pabulib names
        "date_begin": first,
        "date_end": last,
        "language": round.language if len(round.language) == 2 else "",
        "currency": round.currency,
        "fully_funded": 1 if int(budget) >= sum(map(int, costs.values())) else "",
        "comment": " ".join(f"#{number}: {text}" for number, text in enumerate(comments, 1)),
    }
    out = io.StringIO()
    writer = csv.writer(out, delimiter=";", lineterminator="\n")
    writer.writerows([["META"], ["key", "value"], *(item for item in meta.items() if item[1] != "")])
    writer.writerows([["PROJECTS"], ["project_id", "cost", "votes", "name", "selected"]])
    for place in places:
        number = place.external_id
        writer.writerow(
            [
                ids[number],
                plain_number(costs[number]),
                place.supports,
                _cell(place.title),
                int(number in selected),
            ]
        )
    writer.writerows([["VOTES"], ["voter_id", "vote"], *enumerate(votes, 1)])
    return out.getvalue().encode()


def warnings(result: Result, budget: Decimal | None = None) -> list[str]:
    """What Pabulib's checker would object to, and only staff can supply."""
    found, budget = [], budget or result.round.budget
    if not country_of(result.round):
        found.append(
            "The country is not known, so the file says “Worldwide”. Name it with --country, or in Settings."
        )
    if budget and (dear := sum(cost > budget for cost in _costs(result.round)[0].values())):
        found.append(f"Proposals that cost more than the whole budget, which Pabulib refuses: {dear:,}.")
    return found


def country_of(round: Round) -> str:
    zone = get_global("zone_aliases").get(round.time_zone, round.time_zone)
    territory = get_global("zone_territories").get(zone, "")
    return round.country or (territory if territory.isalpha() else "")


def country_name(round: Round) -> str:
    country = pycountry.countries.get(alpha_2=country_of(round))
    return str(getattr(country, "common_name", country.name)) if country else "Worldwide"


def _costs(round: Round) -> tuple[dict[str, Decimal], list[str]]:
    """Pabulib takes none below 1. Proposals without one get the median, and are listed too."""
    stated = dict(round.proposals.eligible().values_list("external_id", "cost"))
    known = {number: max(cost, Decimal(1)) for number, cost in stated.items() if cost is not None}
    median = median_high(known.values()) if known else Decimal(1)
    return dict.fromkeys(stated, median) | known, [number for number in stated if number not in known]


def project_id(external_id: str) -> str:
    """Percent-encoded where the format needs it, so that `urllib.parse.unquote` gives the city's id back."""
    return UNSAFE_IN_ID.sub(lambda found: "%" + found[0].encode().hex("%").upper(), external_id)


def _cell(text: str) -> str:
    return guard_formula(one_line(text))
