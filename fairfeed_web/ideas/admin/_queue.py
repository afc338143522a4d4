"""The waiting ideas: one at a time beside what is similar, or as a list to decide many at once."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say, say_counted, say_lazy
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.ideas import reviewing
from fairfeed_web.ideas.admin import _cards
from fairfeed_web.ideas.admin._forms import WordingForm, number_in, reason_in, seen_in
from fairfeed_web.ideas.drafts import are_namesakes
from fairfeed_web.ideas.models import Idea, IdeaQuerySet, Picture, Seen, Setup
from fairfeed_web.ideas.reviewing import Wording
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page, tool_url
from fairfeed_web.rounds.models import Phase, Round
from fairfeed_web.rounds.models.proposal import MAX_REASON

PERMISSION = "ideas.change_idea"
PAGE_SIZE = 100


class Queue:
    """The waiting ideas that the address asks for. Two clerks can share them by topic, or start at either end."""

    def __init__(self, request: HttpRequest, round: Round) -> None:
        self.round = round
        self.topic = one_line(request.GET.get("topic", ""))
        self.is_reversed = request.GET.get("order") == "newest"
        waiting = round.ideas.waiting().order_by("-pk" if self.is_reversed else "pk")
        self.ideas: IdeaQuerySet = waiting.filter(topic=self.topic) if self.topic else waiting

    def after(self, pk: int) -> Idea | None:
        return self.ideas.filter(**{"pk__lt" if self.is_reversed else "pk__gt": pk}).first()

    def before(self, pk: int) -> Idea | None:
        return self.ideas.filter(**{"pk__gt" if self.is_reversed else "pk__lt": pk}).last()

    def url(self, tool: str, **query: Any) -> str:
        query |= {"topic": self.topic, "order": "newest" * self.is_reversed}
        return tool_url(tool, self.round, query={name: value for name, value in query.items() if value})

    def context(self) -> dict[str, Any]:
        return {
            "queue": self,
            "topics": self.round.topics.all(),
            "reasons": Setup.of(self.round).reasons_in(self.round),
            "max_reason": MAX_REASON,
            "can_accept": self.round.phase != Phase.CLOSED,
        }


@round_tool("ideas", say_lazy("Review"), PERMISSION, order=30, stage="ideas", needs_stage=True)
def review_tab(request: HttpRequest, round: Round) -> HttpResponse:
    queue = Queue(request, round)
    if request.method != "POST":
        return _one(request, queue, number_in(request.GET.get("idea", "")))
    seen = seen_in(request)[0]
    form = WordingForm(round, request.POST) if "accept" in request.POST else None
    if form and not form.is_valid():
        return _one(request, queue, seen.pk, form, status=400)
    try:
        _decide(request, round, seen, form)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return _one(request, queue, seen.pk, form, status=refusal.status)
    following = queue.after(seen.pk)
    return redirect(queue.url("ideas", idea=following and following.pk, done=seen.pk) + "#queue")


@round_tool("ideas_list", say_lazy("Many at once"), PERMISSION, order=31, stage="ideas", needs_stage=True)
def list_tab(request: HttpRequest, round: Round) -> HttpResponse:
    queue, status = Queue(request, round), 200
    if request.method == "POST":
        try:
            messages.success(request, _decide_many(request, round))
        except Refusal as refusal:
            messages.error(request, str(refusal))
            status = refusal.status
        else:
            return redirect(queue.url("ideas_list", page=number_in(request.GET.get("page", ""))))
    ids = queue.ideas.values_list("pk", flat=True)
    page = Paginator(ids, PAGE_SIZE).get_page(request.GET.get("page"))
    cards = [_cards.card_of(idea) for idea in queue.ideas.filter(pk__in=list(page))]
    if request.method == "POST":  # a tick stays, unless its idea has changed
        ticked = request.POST.getlist("idea")
    else:
        ticked = [card.idea.as_seen for card in cards if "tick" in request.GET and not card.is_flagged]
    context = queue.context() | {
        "page": page,
        "count": page.paginator.count,
        "cards": cards,
        "ticked": ticked,
    }
    response = tool_page(request, round, "admin/ideas/list.html", say("Review many ideas at once"), **context)
    response.status_code = status
    return response


@round_tool("idea_picture", "", PERMISSION)
def picture(request: HttpRequest, round: Round) -> HttpResponse:
    pictures = Picture.objects.filter(
        idea__round=round, idea__version=number_in(request.GET.get("version", ""))
    )
    found = get_object_or_404(pictures, idea=number_in(request.GET.get("idea", "")))
    return HttpResponse(bytes(found.content), content_type="image/webp")


def _one(
    request: HttpRequest, queue: Queue, pk: int, sent: WordingForm | None = None, status: int = 200
) -> HttpResponse:
    """That idea, or the next if it no longer waits."""
    round = queue.round
    idea = (
        round.ideas.waiting().filter(pk=pk).first()
        or (queue.after(pk) if pk else None)
        or queue.ideas.first()
    )
    context = queue.context() | {
        "count": queue.ideas.count(),
        "done": round.ideas.decided().filter(pk=number_in(request.GET.get("done", ""))).first(),
    }
    if idea:
        # What staff typed comes back only for the version that they read.
        typed = request.POST if request.POST.get("idea") == idea.as_seen else {}
        proposals, others = _cards.twins_of(round, idea)
        titles = [*(proposal.title for proposal in proposals), *(other.idea.title for other in others)]
        context |= {
            "card": _cards.card_of(idea),
            "form": sent if sent and typed else WordingForm(round, initial=vars(Wording.of(idea, round))),
            "typed": typed,
            "proposals": proposals,
            "others": others,
            "namesakes": [title for title in titles if are_namesakes(idea.title, title)],
            "previous": queue.before(idea.pk),
            "next": queue.after(idea.pk),
        }
    response = tool_page(request, round, "admin/ideas/review.html", say("Review ideas"), **context)
    response.status_code = status
    return response


def _decide(request: HttpRequest, round: Round, seen: Seen, form: WordingForm | None) -> None:
    by = request.user.get_username()
    if form:
        with asking(request, round):
            reviewing.accept(round, [seen], by=by, wording=form.wording())
    elif "decline" in request.POST:
        reviewing.decline(round, [seen], reason_in(request), by=by, hidden="hidden" in request.POST)
    elif "twin" in request.POST:
        with asking(request, round):
            reviewing.prefer(round, seen_in(request, "twin")[0], to=seen, by=by)
    else:
        repeated = reviewing.numbered(round, request.POST.get("duplicate_of", ""))
        reviewing.decline(round, [seen], by=by, duplicate_of=repeated)


def _decide_many(request: HttpRequest, round: Round) -> str:
    by, seen = request.user.get_username(), seen_in(request)
    if "accept" in request.POST:
        with asking(request, round):
            count = len(reviewing.accept(round, seen, by=by))
        return say_counted("%(count)s idea was accepted.", "%(count)s ideas were accepted.", count)
    hidden = "hidden" in request.POST or None
    count = len(reviewing.decline(round, seen, reason_in(request), by=by, hidden=hidden))
    return say_counted("%(count)s idea was declined.", "%(count)s ideas were declined.", count)
