from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.core.wording.text import sort_key
from fairfeed_web.interests import tagging
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.sizes import MAX_TOPIC
from onboarding.matching.starters import starter_topics

PAGE_SIZE = 50


class TopicForm(forms.Form):
    name = forms.CharField(label=say_lazy("New topic"), max_length=MAX_TOPIC)


@round_tool("topics", say_lazy("Topics"), "rounds.change_proposal", order=30)
def topics(request: HttpRequest, round: Round) -> HttpResponse:
    form = TopicForm(request.POST if "name" in request.POST else None)
    if form.is_valid():
        tagging.add_topic(round, form.cleaned_data["name"], by=request.user.get_username())
        return redirect(request.path)
    if "starter" in request.POST:
        for name in starter_topics(round.language):
            if name in request.POST.getlist("starter"):
                tagging.add_topic(round, name, by=request.user.get_username())
        return redirect(request.path)
    if "confirm" in request.POST:
        numbers = [(key[1:], value) for key, value in request.POST.dict().items() if key.startswith("p")]
        choices = {
            int(key[:18]): int(value[:18]) for key, value in numbers if key.isdecimal() and value.isdecimal()
        }
        if request.POST["confirm"] == "all":
            on_the_page = {int(key[:18]) for key, _ in numbers if key.isdecimal()}
            choices |= {
                pk: topic for pk, topic in tagging.suggestions(round).items() if pk not in on_the_page
            }
        count = tagging.confirm(round, choices, by=request.user.get_username())
        messages.success(request, say("%(count)s proposals got a topic.", count=count))
        return redirect(request.path)

    suggested = tagging.suggestions(round)
    untagged = round.proposals.eligible().filter(topics=None).values_list("pk", flat=True)
    order = sorted(untagged, key=lambda pk: (pk not in suggested, suggested.get(pk), pk))
    page = Paginator(order, PAGE_SIZE).get_page(request.GET.get("page"))
    rows = [(proposal, suggested.get(proposal.pk)) for proposal in round.proposals.all().in_order(list(page))]
    context = {
        "form": form,
        "topics": sorted(round.topics.all(), key=lambda topic: sort_key(round.language)(topic.name)),
        "page": page,
        "rows": rows,
        "starters": [] if round.topics.exists() else starter_topics(round.language),
        "suggested": len(suggested),
    }
    return tool_page(request, round, "admin/interests/topics.html", say("Topics"), **context)
