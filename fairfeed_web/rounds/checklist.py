"""What to see to before a round opens. Later apps add their own checks."""

from collections.abc import Callable
from typing import NamedTuple

from django.apps import apps
from django.conf import settings
from django.utils import timezone

from fairfeed_web.core.jobs import heartbeat
from fairfeed_web.core.web import languages
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.rounds import feed_rules
from fairfeed_web.rounds.models import Access, Phase, Round, ShortlistRule
from ranking.estimated import LEAST_TURNOUT, expected_agreement


class Item(NamedTuple):
    done: bool
    text: str  # what is so, or what is missing and why it matters
    tool: str  # the tab of the round's admin where it is put right
    required: bool = False
    field: str = ""  # of the settings, to which its link leads


Check = Callable[[Round], Item | None]
CHECKS: list[Check] = []


def check(function: Check) -> Check:
    CHECKS.append(function)
    return function


def checklist(round: Round) -> list[Item]:
    return [item for function in CHECKS if (item := function(round))]


@check
def has_proposals(round: Round) -> Item:
    count = round.proposals.eligible().count()
    text = (
        say("Proposals in the vote: %(count)s.", count=grouped(count))
        if count
        else say("There are no proposals to vote on.")
    )
    return Item(count > 0, text, "import", required=True)


@check
def has_a_choice(round: Round) -> Item:
    done = round.proposals.eligible().count() > round.shortlist_size
    text = (
        say(
            "There are more proposals than the shortlist has places (%(shortlist_size)s).",
            shortlist_size=round.shortlist_size,
        )
        if done
        else say(
            "There are no more proposals than the shortlist has places (%(shortlist_size)s).",
            shortlist_size=round.shortlist_size,
        )
    )
    return Item(done, text, "change", field="shortlist_size")


@check
def has_topics(round: Round) -> Item:
    count = round.topics.count()
    text = (
        say("Topics: %(count)s.", count=grouped(count))
        if count
        else say("There are no topics for citizens to pick from.")
    )
    return Item(count > 0, text, "topics")


@check
def has_a_deadline(round: Round) -> Item:
    is_all = not round.timetable.has_several
    if round.closes_at is None:
        text = (
            say("There is no closing time, so someone must close the round by hand.")
            if is_all
            else say("The rating has no closing time, so someone must close it by hand.")
        )
        return Item(False, text, "change", field="closes_at")
    if round.phase == Phase.DRAFT and round.closes_at <= timezone.now():
        return Item(
            False, say("The closing time has passed already."), "change", required=True, field="closes_at"
        )
    text = say("The closing time is set.") if is_all else say("The rating’s closing time is set.")
    return Item(True, text, "change", field="closes_at")


@check
def has_a_time_zone(round: Round) -> Item:
    if round.time_zone == "UTC":
        return Item(
            False,
            say("Times are in UTC, which may not be what the city's clocks show."),
            "change",
            field="time_zone",
        )
    return Item(
        True, say("Times are in %(time_zone)s.", time_zone=round.time_zone), "change", field="time_zone"
    )


@check
def has_a_translation(round: Round) -> Item | None:
    if languages.offered(round.language):
        return None
    text = say(
        "FairFeed is not translated into the round’s language (%(language)s). The letters and the page for "
        "the council are in English, and so are citizens’ pages unless their browser asks for a language "
        "that FairFeed has. You can write the letter’s opening yourself.",
        language=round.language,
    )
    return Item(False, text, "change", field="letter_text")


@check
def has_a_currency(round: Round) -> Item | None:
    if not round.proposals.filter(cost__isnull=False).exists():
        return None
    text = (
        say("Costs are in %(currency)s.", currency=round.currency)
        if round.currency
        else say("Costs are shown without a currency.")
    )
    return Item(bool(round.currency), text, "change", field="currency")


@check
def verifies_identities(round: Round) -> Item:
    if round.access == Access.CODE:
        return Item(True, say("Only holders of a voter code can take part."), "change", field="access")
    if round.access == Access.OIDC and not settings.OIDC_ISSUER:
        return Item(
            False,
            say("The city's sign-in is not set up. Ask whoever runs this site."),
            "change",
            required=True,
            field="access",
        )
    if round.access == Access.OIDC:
        return Item(
            True,
            say("Only those whom the city's sign-in vouches for can take part."),
            "change",
            field="access",
        )
    return Item(
        False,
        say("Identities are not verified: anyone can join as a guest, more than once."),
        "change",
        field="access",
    )


@check
def has_a_sure_result(round: Round) -> Item | None:
    if round.phase == Phase.CLOSED:
        return None
    if round.shortlist_rule != ShortlistRule.ESTIMATED:
        advice = say(
            "A few people can steer this shortlist. With verified identities, the jury is the safer rule."
        )
        return (
            Item(False, advice, "change", field="preset")
            if round.access != Access.GUEST and not round.frozen_at
            else None
        )
    proposals = round.proposals.eligible().count()
    if round.expected_turnout and not proposals:
        text = say(
            "Citizens that you expect: %(count)s. Once there are proposals, this says how sure the result will be.",
            count=grouped(round.expected_turnout),
        )
        return Item(True, text, "change", field="expected_turnout")
    if not round.expected_turnout:
        return Item(
            False,
            say("Enter the turnout that you expect, to see how sure the result will be."),
            "change",
            field="expected_turnout",
        )
    if 0 < (codes := _valid_codes(round)) < round.expected_turnout:
        text = say(
            "You expect %(expected_turnout)s citizens, but there are valid voter codes for only %(codes)s. "
            "Issue more codes, or lower the turnout that you expect, to see how sure the result will be.",
            expected_turnout=grouped(round.expected_turnout),
            codes=grouped(codes),
        )
        return Item(False, text, "change", field="expected_turnout")
    share, places = (
        expected_agreement(proposals, round.expected_turnout),
        min(round.shortlist_size, proposals),
    )
    text = say(
        "With %(proposals)s proposals and the %(expected_turnout)s citizens that you expect, about %(share)s of "
        "the %(places)s places should be the same as if everybody had rated everything.",
        proposals=grouped(proposals),
        expected_turnout=grouped(round.expected_turnout),
        share=f"{share * places:.0f}",
        places=places,
    )
    is_enough = share >= 0.5 and round.expected_turnout >= LEAST_TURNOUT * proposals
    if not is_enough:
        text += " " + say("That is too few for a binding round: it needs more citizens, or fewer proposals.")
    return Item(is_enough, text, "change", field="expected_turnout")


def _valid_codes(round: Round) -> int:
    codes = apps.get_model("citizens", "VoterCode").objects  # that app imports this one
    return int(codes.filter(batch__round=round, revoked=False).count()) if round.access == Access.CODE else 0


@check
def has_its_rules(round: Round) -> Item | None:
    problems = feed_rules.problems_in(round)
    return Item(False, " ".join(problems), "change", required=True, field="preset") if problems else None


@check
def has_its_stages_ready(round: Round) -> Item | None:
    held = [window for window in round.timetable if window.held]
    waiting = [f"{window.label}: {' '.join(window.obstacles(round))}" for window in held]
    return Item(False, " ".join(waiting), "stages") if waiting else None


@check
def has_a_worker(round: Round) -> Item:
    if heartbeat.any_is_alive():
        return Item(True, say("The background worker is running."), "checklist")
    text = say(
        "No background worker is running, so new proposals are matched less well with citizens' interests, "
        "and the jury's draws do not adapt. Ask whoever runs this site."
    )
    if not round.timetable.ends_with_the_rating:
        text += " " + say("Without one, the final vote is not counted.")
    return Item(False, text, "checklist")


@check
def has_a_privacy_notice(round: Round) -> Item:
    done = bool(round.privacy_notice)
    return Item(
        done,
        say("The privacy notice is written.") if done else say("There is no privacy notice."),
        "change",
        field="privacy_notice",
    )


@check
def has_an_imprint(round: Round) -> Item:
    done = bool(round.imprint)
    return Item(
        done,
        say("The imprint is written.") if done else say("There is no imprint."),
        "change",
        field="imprint",
    )
