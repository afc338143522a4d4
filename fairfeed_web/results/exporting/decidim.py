"""The result as the answers that Decidim imports for its proposals."""

import csv
import html
import io
from collections.abc import Sequence

from django.utils import translation
from django.utils.translation import gettext as _

from fairfeed_web.core.web import languages
from fairfeed_web.core.wording.for_staff import grouped, say, say_counted
from fairfeed_web.imports.files.text import guard_formula
from fairfeed_web.results.counting import Place
from fairfeed_web.results.result import Result
from fairfeed_web.rounds.models import Proposal


def write(result: Result, locales: Sequence[str] = ()) -> bytes:
    """`locales` are those of the Decidim site. Its import wants a column for each, and no byte-order mark."""
    locales = locales or [result.round.language]
    out = io.StringIO()
    writer = csv.writer(out, delimiter=";", lineterminator="\n")
    writer.writerow(["id", "state", *(f"answer/{locale}" for locale in locales)])
    for place in result.ranking.places:
        state = ("accepted" if place.shortlisted else "rejected") if result.closed else "evaluating"
        answers = (_answer(result, place, locale) for locale in locales)
        writer.writerow([guard_formula(place.external_id), state, *answers])
    for proposal in _withdrawn(result)[0]:
        answers = (_reason(proposal, locale) for locale in locales)
        writer.writerow([guard_formula(proposal.external_id), "rejected", *answers])
    return out.getvalue().encode()


def warnings(result: Result) -> list[str]:
    found = [
        say(
            "Importing this file into Decidim overwrites earlier answers, and notifies the "
            "proposals' authors."
        )
    ]
    listed, left_out = _withdrawn(result)
    numbers = [place.external_id for place in result.ranking.places] + [each.external_id for each in listed]
    if strange := sum(not number.isdecimal() for number in numbers):
        found.append(
            say_counted(
                "Decidim's ids are whole numbers, but %(count)s proposal has an id that is not.",
                "Decidim's ids are whole numbers, but %(count)s proposals have ids that are not.",
                strange,
            )
        )
    if strange or listed:
        found.append(
            say("Decidim refuses the whole file for one id that it does not know. Delete any such row.")
        )
    if left_out:
        found.append(
            say(
                "Withdrawn proposals that are left out, because Decidim cannot know their ids: %(number)s.",
                number=grouped(len(left_out)),
            )
        )
    return found


def _withdrawn(result: Result) -> tuple[list[Proposal], list[Proposal]]:
    """Those that get an answer, and those whose id alone would make Decidim refuse the file.

    One that was never in the vote is in neither: it may be an amendment, which Decidim refuses too.
    """
    proposals = result.round.proposals.public().filter(eligible=False)
    withdrawn = list(proposals.select_related("duplicate_of").order_by("pk"))
    if not all(place.external_id.isdecimal() for place in result.ranking.places):
        return withdrawn, []
    return (
        [proposal for proposal in withdrawn if proposal.external_id.isdecimal()],
        [proposal for proposal in withdrawn if not proposal.external_id.isdecimal()],
    )


def _reason(proposal: Proposal, locale: str) -> str:
    """Decidim shows an answer as HTML."""
    with translation.override(languages.offered(locale) or "en"):
        parts = [_("This proposal was withdrawn from the vote."), proposal.withdrawal_reason]
        if proposal.duplicate_of:
            parts.insert(1, _("It repeats “%(title)s”.") % {"title": proposal.duplicate_of.title})
        return html.escape(" ".join(filter(None, parts)), quote=False)


def _answer(result: Result, place: Place, locale: str) -> str:
    with translation.override(languages.offered(locale) or "en"):
        if not result.closed:
            return _("The result is published when the round has closed.")
        verdict = _("On the shortlist") if place.shortlisted else _("Not on the shortlist")
        rank = _("Place %(rank)s of %(total)s") % {"rank": place.rank, "total": len(result.ranking.places)}
        doubt = _("Identities were not verified. One person could have taken part more than once.")
        parts = [f"{verdict}.", place.supports and f"{rank}.", not result.turnout.verified and doubt]
        return " ".join(part for part in parts if isinstance(part, str))
