"""The decisions so far. Staff can take one back, or take a declined idea off the public list."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.ideas import _fates, reviewing
from fairfeed_web.ideas.admin._forms import number_in, seen_in
from fairfeed_web.ideas.admin._queue import PERMISSION, Queue
from fairfeed_web.ideas.models import Status
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.browsing import MAX_QUERY_LENGTH
from fairfeed_web.rounds.models import Round

PAGE_SIZE = 50


@round_tool("ideas_decided", say_lazy("Decided"), PERMISSION, order=32, stage="ideas", needs_stage=True)
def decided_tab(request: HttpRequest, round: Round) -> HttpResponse:
    by = request.user.get_username()
    if "hide" in request.POST:
        reviewing.hide(round, seen_in(request, "hide")[0], by=by)
        messages.success(request, say("The idea is off the public list, and is only counted there."))
        return redirect(request.get_full_path())
    if request.method == "POST":
        seen = seen_in(request, "reconsider")[0]
        with asking(request, round):
            reviewing.reconsider(round, seen, by=by)
        messages.success(request, say("The idea is waiting for review again."))
        return redirect(Queue(request, round).url("ideas", idea=seen.pk))

    ideas = round.ideas.decided().select_related("proposal", "duplicate_of").order_by("-decided_at", "-pk")
    if (shown := request.GET.get("show", "")) in Status.values:
        ideas = ideas.filter(status=shown)
    if words := one_line(request.GET.get("q", "")[:MAX_QUERY_LENGTH]):
        in_text = Q(title__icontains=words) | Q(description__icontains=words)
        ideas = ideas.filter(
            Q(in_text, status=Status.DECLINED) | Q(proposal__title__icontains=words) | Q(pk=number_in(words))
        )
    page = Paginator(ideas, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"page": page, "shown": shown, "words": words, "counts": _fates.counts(round)}
    return tool_page(request, round, "admin/ideas/decided.html", say("Decided ideas"), **context)
