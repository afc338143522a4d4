"""Onboarding, as in the paper's Figure 1: (A) describe, (B) review, (C) build the feed."""

from django.contrib import messages
from django.http import HttpResponse

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.interests import chips, services
from fairfeed_web.interests.forms import ChipForm, DescribeForm
from fairfeed_web.rounds.browsing import district_choices
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.phases import require_open
from onboarding.signals import MAX_PHRASE_LENGTH, Stance
from ranking.feeds import draws_cards


@round_page("GET")
def start(visit: Visit) -> HttpResponse:
    context = {
        "form": _blank_form(visit),
        "size": len(catalogue_of(visit.round)),
    }
    return visit.render("interests/start.html", context)


@round_page("GET", "POST")
def describe(visit: Visit) -> HttpResponse:
    require_open(visit.round)
    if visit.needs_code:
        return visit.redirect("join", query={"next": visit.request.get_full_path()})
    data = visit.request.POST
    if "skip" in data:
        citizen = visit.join()
        services.confirm(citizen, services.confirmed(citizen))
        return visit.redirect("feed")

    form = DescribeForm(visit.round, data) if visit.request.method == "POST" else _blank_form(visit)
    if form.is_valid():
        text, topics, district = (form.cleaned_data[name] for name in ("text", "topics", "district"))
        services.interpret(visit.join(), text, topics, district=district, replacing=_district(visit))
        return visit.redirect("interests")
    context = {"form": form}
    return visit.render("interests/describe.html", context, status=400 if form.errors else 200)


@round_page("GET", "POST")
def review(visit: Visit) -> HttpResponse:
    require_open(visit.round)
    if visit.citizen is None:
        return visit.redirect("round")
    if visit.request.method == "POST":
        return _edit(visit, visit.citizen)

    statement = services.statement_of(visit.citizen)
    signals = services.draft(statement)
    shown = chips.inspect(visit.citizen, signals)
    settled = [chip for chip in shown if not chip.signal.unsure]
    context = {
        "statement": statement,
        "questions": [chip for chip in shown if chip.signal.unsure],
        "wants": [chip for chip in settled if chip.signal.stance == Stance.WANT],
        "avoids": [chip for chip in settled if chip.signal.stance == Stance.AVOID],
        "unconfirmed": visit.citizen.signals_version
        and set(signals) != set(services.confirmed(visit.citizen)),
        "draws_cards": draws_cards(visit.citizen.feed_rule),
        "max_phrase": MAX_PHRASE_LENGTH,
    }
    return visit.render("interests/review.html", context)


def _edit(visit: Visit, citizen: Citizen) -> HttpResponse:
    form = ChipForm(visit.request.POST)
    if not form.is_valid():
        messages.error(visit.request, " ".join(str(errors[0]) for errors in form.errors.values()))
        return visit.redirect("interests")

    action, phrase = form.cleaned_data["action"], form.cleaned_data["phrase"]
    try:
        if action == "discard":
            services.discard_draft(citizen)
        elif action == "remove":
            services.remove_from_draft(citizen, phrase)
        elif action == "choose":
            services.choose_remedy(citizen, phrase, form.cleaned_data["remedy"])
        elif phrase:  # a phrase that she typed but did not add before confirming is taken as a want
            services.put_in_draft(citizen, phrase, Stance.AVOID if action == "avoid" else Stance.WANT)
        if action == "confirm":
            services.confirm_draft(citizen)
            return visit.redirect("feed")
    except (services.TooManySignals, services.Undecided) as refusal:
        messages.error(visit.request, str(refusal))
    return visit.redirect("interests")


def _blank_form(visit: Visit) -> DescribeForm:
    """Step A with what she has said so far, and with the topics of the proposal that brought her here."""
    text, topics = "", visit.request.GET.getlist("topic")
    if visit.citizen:
        statement = services.statement_of(visit.citizen)
        text = statement.text
        topics += [signal.phrase for signal in services.draft(statement) if signal.stance == Stance.WANT]
    return DescribeForm(visit.round, initial={"text": text, "topics": topics, "district": _district(visit)})


def _district(visit: Visit) -> str:
    """The one that she picked before. It is a want like any other, and is stored nowhere else."""
    names = {district.name for district in district_choices(visit.round)}
    signals = services.draft(services.statement_of(visit.citizen)) if visit.citizen and names else []
    return next((s.phrase for s in signals if s.stance == Stance.WANT and s.phrase in names), "")
