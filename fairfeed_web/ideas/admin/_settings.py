from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.ideas import stage
from fairfeed_web.ideas.admin._forms import SetupForm
from fairfeed_web.ideas.models import Setup
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round

TITLE = say_lazy("Form and reasons")


@round_tool("ideas_settings", TITLE, "rounds.change_round", order=33, stage="ideas", needs_stage=True)
def settings_tab(request: HttpRequest, round: Round) -> HttpResponse:
    setup = Setup.of(round)
    initial = {
        "per_citizen": setup.per_citizen,
        "districts": setup.districts,
        "reasons": setup.reasons_in(round),
    }
    form = SetupForm(request.POST if request.method == "POST" else None, initial=initial)
    if not form.is_valid():
        return tool_page(request, round, "admin/ideas/settings.html", TITLE, form=form)
    changed = {name: value for name, value in form.cleaned_data.items() if value != initial[name]}
    stage.set_up(round, by=request.user.get_username(), **changed)
    messages.success(request, say("The settings for ideas are saved."))
    return redirect(request.path)
