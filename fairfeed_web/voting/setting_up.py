"""What staff decide before the first ballot: the rules, the budget and the costs."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds import log, record, stages
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.record.states import plain
from fairfeed_web.voting import stage
from fairfeed_web.voting.models import Rule, Step, Vote
from fairfeed_web.voting.stage import VOTE

MAX_CHOICES = 10_000
MAX_THRESHOLD = 100_000_000
_HOW_TO_WRITE = dict.fromkeys(
    ("invalid", "max_decimal_places"),
    say_lazy("Enter a number such as 12000 or 12000.50, with no separator for thousands."),
)

# What each setting may be. The admin's form shows these fields, and the services check by them.
SETTINGS: dict[str, forms.Field] = {
    "budget": forms.DecimalField(
        label=say_lazy("Budget"),
        required=False,
        min_value=1,
        max_digits=15,
        decimal_places=2,
        error_messages=_HOW_TO_WRITE,
    ),
    "rule": forms.ChoiceField(label=say_lazy("Counting rule"), choices=Rule.choices),
    "least": forms.IntegerField(label=say_lazy("Fewest choices"), min_value=1, max_value=MAX_CHOICES),
    "most": forms.IntegerField(
        label=say_lazy("Most choices"), required=False, min_value=1, max_value=MAX_CHOICES
    ),
    "threshold": forms.IntegerField(
        label=say_lazy("Votes that a project needs"), min_value=0, max_value=MAX_THRESHOLD
    ),
    "comparison": forms.BooleanField(label=say_lazy("Comparison with “Most votes first”"), required=False),
    "announces_paper": forms.BooleanField(label=say_lazy("People can also vote on paper"), required=False),
}
COST = forms.DecimalField(
    label=say_lazy("Cost"),
    required=False,
    min_value=0,
    max_digits=14,
    decimal_places=2,
    error_messages=_HOW_TO_WRITE,
)


def vote_of(round: Round) -> Vote:
    if (vote := Vote.objects.of(round)) is None:
        raise Refusal(say("This round has no final vote."))
    return vote


def open_vote(round: Round, *, by: str, **settings: Any) -> bool:
    """Put the shortlist to the vote now, with any of the `SETTINGS`. False if it is open already."""
    with record.changing(round):
        set_up(round, by=by, **settings)
        return stages.open_now(round, VOTE, by=by)


def set_up(
    round: Round, *, by: str, costs: Mapping[int, Decimal | None] | None = None, **settings: Any
) -> None:
    """Add the stage if need be, and change any of the `SETTINGS`, and `costs` by proposal id.

    A budget or a cost of None is the round's or the proposal's own.
    """
    with record.changing(round) as changes:
        stages.add(round, VOTE, by=by)
        vote = vote_of(round)
        settings = {name: _checked(SETTINGS[name], value) for name, value in settings.items()}
        _change_settings(changes, vote, settings, by)
        _change_costs(changes, vote, costs or {}, by)
        if vote.step == Step.DRAFT:
            stages.refresh(round, VOTE)
        elif not vote.is_frozen and (missing := VOTE.waits_for(round)):
            raise Refusal(
                say("The vote is open, so it must stay ready. %(missing)s", missing=" ".join(missing))
            )


def copy_rules(original: Round, copy: Round, by: str, **details: Any) -> None:
    """Its budget is the new round's, and its staff are warned afresh before they publish ballots."""
    if vote := Vote.objects.of(original):
        set_up(copy, by=by, **{name: getattr(vote, name) for name in SETTINGS if name != "budget"})


def publish_ballots(round: Round, publishes: bool, *, by: str) -> None:
    """Whether anybody can download the ballots once the result is sealed."""
    with record.changing(round) as changes:
        vote = vote_of(round)
        if vote.publishes_ballots == publishes:
            return
        vote.publishes_ballots = publishes
        vote.save(update_fields=["publishes_ballots"])
        if publishes:
            changes.consequences.append(
                say(
                    "Once the result is sealed, anybody can download every ballot with its receipt, and count "
                    "again. A voter can then also prove her choices to somebody who pays or pressures her."
                )
            )
        if vote.step != Step.DRAFT:
            before, after = ({"publishes_ballots": value} for value in (not publishes, publishes))
            changes.note(stage.PUBLISHING, stage=VOTE.name, before=before, after=after)
        log.record(round, by, f"Chose {'' if publishes else 'not '}to publish the final vote's ballots.")


def _checked(field: forms.Field, value: Any) -> Any:
    try:
        return field.clean(value)
    except forms.ValidationError as error:
        raise Refusal(f"{field.label}: {error.messages[0]}") from None


def _change_settings(changes: record.Changes, vote: Vote, settings: dict[str, Any], by: str) -> None:
    if "budget" in settings:
        vote.has_own_budget = settings["budget"] not in (None, vote.round.budget)
        settings["budget"] = settings["budget"] or vote.round.budget
    if settings.get("rule", vote.rule) != Rule.EQUAL_SHARES:
        settings["comparison"] = False
    changed = {name: value for name, value in settings.items() if value != getattr(vote, name)}
    if not changed:
        return
    if "announces_paper" in changed and vote.step != Step.DRAFT:
        raise Refusal(say("Paper ballots are announced before the vote opens, and that stays as it is."))
    require_unfrozen(vote)
    before = {name: plain(getattr(vote, name)) for name in changed}
    after = {name: plain(value) for name, value in changed.items()}
    for name, value in changed.items():
        setattr(vote, name, value)
    if vote.most and vote.most < vote.least:
        raise Refusal(say("The most choices cannot be fewer than the fewest."))
    vote.save()
    if vote.step == Step.OPEN:
        changes.note(stage.RULES_CHANGED, stage=VOTE.name, before=before, after=after)
    told = ", ".join(f"{name} to {value}" for name, value in after.items())
    log.record(vote.round, by, f"Set the final vote's {told}.")


def _change_costs(changes: record.Changes, vote: Vote, costs: Mapping[int, Decimal | None], by: str) -> None:
    projects = vote.projects.select_related("proposal").in_bulk()
    if not costs.keys() <= projects.keys():
        raise Refusal(say("The shortlist has changed meanwhile. Please look at the costs again."))
    for pk, typed in costs.items():
        project, typed = projects[pk], _checked(COST, typed)
        before, cost = project.cost, project.proposal.cost if typed is None else typed
        if cost == before:
            continue
        require_unfrozen(vote)
        project.cost, project.has_own_cost = cost, cost != project.proposal.cost
        project.save()
        number = project.proposal.external_id
        if vote.step == Step.OPEN:
            changes.note(
                stage.COST_CHANGED,
                stage=VOTE.name,
                proposal_id=pk,
                external_id=number,
                before={"cost": plain(before)},
                after={"cost": plain(cost)},
            )
        log.record(vote.round, by, f"Set the cost of {number} in the final vote to {plain(cost)}.")


def require_unfrozen(vote: Vote) -> None:
    if vote.is_frozen:
        raise Refusal(
            say("The final vote has its first ballot or has closed, so its rules and costs are frozen.")
        )
