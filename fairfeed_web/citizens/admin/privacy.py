from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.citizens import privacy
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say, say_lazy
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round


@round_tool("privacy", say_lazy("Privacy"), "rounds.change_round", order=80)
def purge(request: HttpRequest, round: Round) -> HttpResponse:
    if request.method != "POST":
        context = {
            "kept": round.citizens.filter(erased=False).count(),
            "why_not": privacy.why_no_purge(round),
        }
        return tool_page(request, round, "admin/citizens/privacy.html", say("Privacy"), **context)
    if "sure" not in request.POST:
        raise Refusal(say("Nothing was purged: tick the box to confirm."))
    count = privacy.purge(round, by=request.user.get_username())
    messages.success(request, say("Purged the personal data of %(count)s citizens.", count=grouped(count)))
    return redirect(request.path)
