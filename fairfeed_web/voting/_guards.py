"""What the vote forbids staff to do to its round, and what it warns them of."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.rounds import stages
from fairfeed_web.rounds.models import Change, Kind, Phase, Round
from fairfeed_web.rounds.templatetags.rounds import money
from fairfeed_web.voting import _readiness
from fairfeed_web.voting.models import Ballot, SpentCode, Step, Verdict, Vote
from fairfeed_web.voting.stage import VOTE


def follow_the_shortlist(round: Round, **details: Any) -> None:
    stages.refresh(round, VOTE)


def check(round: Round, changes: list[Change], **details: Any) -> list[str]:
    if (vote := Vote.objects.of(round)) is None:
        return []
    if vote.step == Step.DRAFT:
        if round.phase != Phase.CLOSED and _is_behind(vote):  # once it is closed, each new seal sees to that
            follow_the_shortlist(round)
        return []
    for change in changes:
        _refuse_the_forbidden(vote, change)
    return [*_of_the_stage(vote, changes), *_of_projects(vote, changes)]


def _is_behind(vote: Vote) -> bool:
    """The rating has reopened, or the round has another budget."""
    return bool(vote.shortlist_version) or not (vote.has_own_budget or vote.budget == vote.round.budget)


def _refuse_the_forbidden(vote: Vote, change: Change) -> None:
    is_sealed = hasattr(vote, "seal")
    if is_sealed and change.stage == VOTE.name and change.kind == Kind.REOPENED:
        raise Refusal(say("The final vote is sealed, so it never reopens."))
    if is_sealed and change.kind in (Kind.CODES_REVOKED, Kind.CODES_REINSTATED):
        raise Refusal(say("The final vote is sealed, so no code can be revoked or reinstated any more."))
    if change.kind == Kind.DELETED or "external_id" in change.before:
        raise Refusal(say("The final vote has opened, so no proposal can be deleted or get a new number."))
    if change.before.get("currency") and vote.is_frozen:
        raise Refusal(say("The final vote's budget and costs are frozen, and so is their currency."))


def _of_the_stage(vote: Vote, changes: list[Change]) -> Iterator[str]:
    kinds = {change.kind for change in changes if change.stage == VOTE.name}
    if Kind.OPENED in kinds:
        yield say(
            "Projects on the ballot: %(count)s. Budget: %(budget)s. Rule: %(rule)s. The first ballot freezes "
            "the rules and the costs.",
            count=vote.projects.count(),
            budget=money(vote.funds, vote.round),
            rule=vote.get_rule_display(),
        )
        yield (
            say("People can also vote on paper. Once the vote is open, that cannot be changed.")
            if vote.announces_paper
            else say(
                "Voting on paper is off, so there is no time to enter paper ballots after the close. Once the "
                "vote is open, that cannot be changed."
            )
        )
    if Kind.CLOSED in kinds and vote.step == Step.PAPER:
        yield say("The counts stay hidden until you have entered the paper ballots and sealed the result.")
    elif Kind.CLOSED in kinds:
        yield say(
            "The ballots are then counted, and the result is sealed and public. The vote never reopens."
        )


def _of_projects(vote: Vote, changes: list[Change]) -> Iterator[str]:
    changed = [change for change in changes if change.proposal_id and not change.stage]
    projects = vote.projects.in_bulk() if changed else {}
    for change in changed:
        if (project := projects.get(change.proposal_id)) is None:
            continue
        number = change.external_id
        if change.kind == Kind.WITHDRAWN and not project.verdict:
            yield say(
                "Project %(number)s leaves the ballot of the final vote, and cannot win.", number=number
            )
        elif change.kind == Kind.WITHDRAWN and project.verdict == Verdict.FUNDED:
            yield say(
                "Project %(number)s has won the final vote, whose result stays. If it will not be built, "
                "also set its status to “Dropped”.",
                number=number,
            )
        elif change.kind == Kind.RESTORED and not project.verdict:
            _require_ready(vote)
            yield say("Project %(number)s returns to the ballot of the final vote.", number=number)
        elif "cost" in change.before:
            yield say(
                "In the final vote, project %(number)s keeps the cost that it has there.", number=number
            )


def _require_ready(vote: Vote) -> None:
    """The budget may have been lowered while a project was off the ballot."""
    if vote.projects.filter(proposal__eligible=True).exclude(cost__lte=vote.funds).exists():
        raise Refusal(" ".join(_readiness.waits_for(vote.round)))


def hold_back_the_purge(round: Round, **details: Any) -> str:
    if (vote := Vote.objects.of(round)) and vote.step != Step.SEALED:
        return say("Personal data can be purged only after the final vote has been sealed.")
    return ""


def warn_of_ballots(round: Round, codes: QuerySet[VoterCode], revoked: bool, **details: Any) -> list[str]:
    """How many of the codes have voted, and never for what."""
    online = Ballot.objects.filter(citizen__code__in=codes).count()
    on_paper = Ballot.objects.filter(code__in=codes, code__citizen__ballot=None, code__spent=None).count()
    sentences, count = [], grouped(online + on_paper)
    if online + on_paper:
        sentences.append(
            say("Ballots in the final vote that will no longer count: %(count)s.", count=count)
            if revoked
            else say(
                "Ballots in the final vote that will count again: %(count)s. Revoke any codes that replaced "
                "these, or their holders can vote twice.",
                count=count,
            )
        )
    if revoked and (spent := SpentCode.objects.filter(code__in=codes).count()):
        sentences.append(
            say(
                "Codes that have voted in the final vote, and whose holders have erased their data: %(count)s. "
                "Their ballots still count. Do not replace these codes, or their holders can vote twice.",
                count=grouped(spent),
            )
        )
    return sentences
