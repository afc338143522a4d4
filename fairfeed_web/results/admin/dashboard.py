from itertools import islice

from django.http import HttpRequest, HttpResponse

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.results.dashboard import activity, charts
from fairfeed_web.results.dashboard.evenness import evenness_of
from fairfeed_web.results.result import totals_of, turnout_of
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round

LEAST_SEEN = 10
SIGNALS = 30


@round_tool("dashboard", say_lazy("Dashboard"), "rounds.view_round", order=10, stage="rating")
def dashboard(request: HttpRequest, round: Round) -> HttpResponse:
    seen, periods = evenness_of(round), activity.participation(round)
    least_seen = round.proposals.all().in_order(list(islice(seen.exposures, LEAST_SEEN)))
    rejects = sum(counts.rejects for counts in totals_of(round).values())
    context = {
        "turnout": turnout_of(round),
        "seen": seen,
        "reject_percent": 100 * rejects / max(seen.ratings, 1),
        "periods": periods,
        "timeline": charts.bar_chart([period.ratings for period in periods]),
        "least_seen": [(proposal, seen.exposures[proposal.pk]) for proposal in least_seen],
        "unmatched": activity.unmatched_signals(round, SIGNALS),
    }
    return tool_page(request, round, "admin/results/dashboard.html", say("Dashboard"), **context)
