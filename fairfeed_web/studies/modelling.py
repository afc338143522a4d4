"""A pilot's measurements as a scenario: its round, with citizens who browse and reject as each arm did."""

from typing import Any

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.lab.modelling import scenario_like
from fairfeed_web.studies import measures, tables
from fairfeed_web.studies.models import Study
from simulation.model.parameters import MAX_CARDS
from simulation.scenario import MAX_NAME, Scenario, ScenarioError, parse


def scenario_from(study: Study) -> Scenario:
    data = tables.tables(study)
    # A simulated citizen reads at least one card, so those who read none are left out.
    data["participants"] = [row for row in data["participants"] if row["cards_browsed"]]
    policies: list[dict[str, Any]] = []
    for arm in data["arms"]:
        found = measures.measure(data, arm["arm"])
        if cards := found[measures.CARDS]:
            share = found[measures.REJECT_SHARE]
            policies.append(
                {
                    "name": f"{len(policies) + 1}. {arm['arm']}"[:MAX_NAME],
                    "feed": arm["feed_rule"],
                    "mean_cards": min(round(cards.value, 2), MAX_CARDS),
                    "target_reject_share": round(share.value, 4) if share else 0,
                }
            )
    if not policies:
        raise Refusal(say("No participant has rated a card yet, so there is nothing to simulate from."))
    story = {
        "title": f"From the pilot in “{study.round.title[:90]}”",
        "description": "The round’s size, topics and rules, with each arm’s measured browse length and reject "
        f"share, from {len(data['participants'])} participants. Quality and reach are synthetic.",
    }
    try:
        return parse(scenario_like(study.round) | story | {"policies": policies})
    except ScenarioError as error:
        raise Refusal(say("This round cannot be simulated: %(error)s", error=error)) from error
