"""A live round as the template for a scenario: its size, topics and rules. Quality and reach stay synthetic."""

from typing import Any

from fairfeed_web.results.counting.tallying import raters_of
from fairfeed_web.rounds.browsing import topics_in_use
from fairfeed_web.rounds.models import Phase, Round, Rule
from simulation.model.parameters import MAX_CITIZENS, MAX_PROPOSALS, MAX_TOPICS, Population

SHARED_RULES = (
    "off_topic_match",
    "boost_weight",
    "reject_weight",
    "supports_per_reject",
    "shortlist_size",
    "reject_cap",
)
REJECT_RATE = 0.1  # what the paper expects of an optional button


def scenario_like(round: Round) -> dict[str, Any]:
    proposals = min(max(round.proposals.eligible().count(), 2), MAX_PROPOSALS)
    topic_sizes = sorted((topic.size for topic in topics_in_use(round)), reverse=True)[:MAX_TOPICS]
    paper = Population()
    # In a round with several stages, some come only to send an idea or to vote.
    citizens = (raters_of(round) if round.timetable.has_several else round.citizens).count()
    if round.phase != Phase.CLOSED or not citizens:  # turnout is not known yet
        citizens = max(citizens, round.expected_turnout or proposals * paper.citizens // paper.proposals)

    arms = round.cohorts.exclude(name="").order_by("pk").values_list("feed_rule", flat=True)
    if len(rules := dict.fromkeys(rule or round.feed_rule for rule in arms)) < 2:
        rules = dict.fromkeys([Rule.RANDOM.value, round.feed_rule, Rule.FAIRFEED.value])
    return {
        "title": f"Like “{round.title[:100]}”",
        "description": "This round's size, topics and rules, with synthetic quality and reach. "
        "Until the round closes, turnout is at least the expected one, or else Munich's for each proposal.",
        "pool": "synthetic",
        "pools": 10,
        "replications": 2,
        "proposals": proposals,
        "citizens": min(citizens, MAX_CITIZENS),
        **({"topics": len(topic_sizes), "topic_shares": topic_sizes} if topic_sizes else {}),
        **{name: getattr(round, name) for name in SHARED_RULES},
        "floor_min": 0,
        "policies": [
            {"feed": rule, "reject_rate": REJECT_RATE}
            | ({} if round.problem_with(rule) else {"shortlist": round.shortlist_rule})
            for rule in rules
        ],
    }
