from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.results.views import changes
from fairfeed_web.rounds import record
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.record.blackout import texts_in


@round_tool("record", say_lazy("Public record"), "rounds.change_proposal", order=88)
def record_tab(request: HttpRequest, round: Round) -> HttpResponse:
    if number := request.POST.get("black_out", ""):
        change = get_object_or_404(round.changes, pk=int(number[:18]) if number.isdecimal() else 0)
        with asking(request, round):
            record.black_out(change, by=request.user.get_username())
        messages.success(request, say("The old text is blacked out, and the record says so."))
        return redirect(request.get_full_path())
    page = Paginator(round.changes.select_related("proposal"), changes.PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    rows = [(*row, bool(texts_in(row[0]))) for row in changes.rows_of(page, round)]
    return tool_page(request, round, "admin/results/record.html", say("Public record"), page=page, rows=rows)
