"""The tables of an import's preview, and the answers that a clerk gives in them."""

from typing import Any

from django.http import QueryDict

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.imports._merging import showing
from fairfeed_web.imports._merging.plan import Choices, Difference, Plan
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.models.proposal import MAX_REASON
from fairfeed_web.rounds.record.consequences import ratings_by_proposal

SHOWN = 200  # of each list. Its answers must fit into one request
ADDED_SHOWN = 20
SAME = "same:"


def choices_in(sent: QueryDict) -> Choices:
    return Choices(
        take_all="take_all" in sent,
        take=set(sent.getlist("take")),
        same={name.removeprefix(SAME): str(sent[name]) for name in sent if name.startswith(SAME)},
        rest_are_new="rest_are_new" in sent,
        reason=sent.get("reason", ""),
    )


def tables(plan: Plan, round: Round, choices: Choices) -> dict[str, Any]:
    outcome = plan.outcome
    ratings = ratings_by_proposal(round) if outcome.differences or outcome.namesakes else {}
    differences = sorted(outcome.differences, key=lambda each: -ratings.get(each.proposal.pk, 0))
    changed = [each for each in differences if not each.by_hand]
    by_hand = [each for each in differences if each.by_hand]
    namesakes = sorted(outcome.namesakes, key=lambda each: not each.unsure)
    topics = {id(proposal): tags for proposal, tags in plan.retagged}

    def line(each: Difference) -> tuple[Any, ...]:
        rated = ratings.get(each.proposal.pk, 0)
        return each, showing.label(each.name), *showing.side_by_side(each, round), rated

    questions = [
        {
            "name": SAME + each.row.external_id,
            "row": showing.summary(each.values, round),
            "answer": choices.same.get(each.row.external_id, None if each.unsure else ""),
            "candidates": [
                (
                    old.proposal.external_id,
                    showing.summary(old.values, round),
                    ratings.get(old.proposal.pk, 0),
                )
                for old in each.candidates
            ],
        }
        for each in namesakes[:SHOWN]
    ]
    return {
        "outcome": outcome,
        "choices": choices,
        "questions": questions,
        "changed": list(map(line, changed[:SHOWN])),
        "by_hand": list(map(line, by_hand[:SHOWN])),
        "can_take": any(not each.locked for each in by_hand),
        "rows": plan.added[:ADDED_SHOWN],
        "added": [(each, topics[id(each)]) for each in plan.added[:ADDED_SHOWN]],
        "withdraws": any(each.name == "eligible" and each.old for each in differences) and plan.is_public,
        "max_reason": MAX_REASON,
        "captions": {
            name: say("The first %(rows)s of %(total)s", rows=shown, total=grouped(total))
            for name, total, shown in [
                ("questions", len(namesakes), SHOWN),
                ("changed", len(changed), SHOWN),
                ("by_hand", len(by_hand), SHOWN),
                ("added", len(plan.added), ADDED_SHOWN),
            ]
            if total > shown
        },
    }
