from django import template
from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.results import _figures
from fairfeed_web.results._explaining.explanation import Explanation, explain
from fairfeed_web.results.counting import Place
from fairfeed_web.results.outcome import Outcome
from fairfeed_web.results.result import result_of
from fairfeed_web.results.views.intervals import Bar, Scale
from fairfeed_web.rounds.models import RATING, Change, Phase, Proposal, Round, Stage

register = template.Library()


@register.filter
def bar_on(place: Place, scale: Scale) -> Bar | None:
    return scale.bar(place)


@register.filter
def points(place: Place, rule: str) -> str:
    number = _figures.points(place, rule)
    return floatformat(number, f"{_figures.decimals_of(number)}g")


@register.filter
def tie_in(place: Place, ties: dict[str, str]) -> str:
    return ties.get(place.external_id, "")


@register.simple_tag
def outcome_of(round: Round, citizen: Citizen | None) -> Outcome | None:
    return Outcome(result_of(round), citizen) if round.phase == Phase.CLOSED else None


@register.filter
def place_of(outcome: Outcome, proposal: Proposal) -> Place | None:
    return outcome.places.get(proposal.external_id)


@register.simple_tag
def explanation_of(outcome: Outcome, place: Place) -> Explanation:
    return explain(outcome.result, place)


@register.filter
def reason_label(change: Change) -> str:
    """A stage may have its own word for what staff state with a change."""
    words = Stage.named(change.stage or RATING.name).words
    return str(words.get(f"{change.kind}.reason") or _("Reason"))
