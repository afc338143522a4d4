"""The count in sentences: how the rule works, and why each project won or lost."""

from decimal import Decimal

from django.template.defaultfilters import floatformat
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairfeed_web.core.wording.text import isolated
from fairfeed_web.rounds.templatetags.rounds import money
from fairfeed_web.voting._result import Result, Row
from fairfeed_web.voting.models import Rule, Vote
from ranking.funding import Reason, Tie, Verdict


def rule_in_words(vote: Vote) -> list[str]:
    rules = {
        Rule.EQUAL_SHARES: _(
            "Every voter gets an equal share of the budget, which pays only for projects that they chose. "
            "A project is funded if its voters can pay for it together, those with the most support first."
        ),
        Rule.GREEDY: _(
            "Projects are funded in the order of their votes. One that no longer fits is skipped."
        ),
        Rule.GREEDY_NO_SKIP: _("Projects are funded in the order of their votes, until one no longer fits."),
    }
    sentences = [rules[Rule(vote.rule)]]
    if vote.comparison:
        sentences.append(_("If more voters would be better off with “Most votes first”, that rule decides."))
    if vote.threshold:
        sentences.append(
            _("Votes that a project needs: %(number)s.") % {"number": floatformat(vote.threshold, "g")}
        )
    return sentences


def count_in_words(result: Result) -> list[str]:
    outcome, sentences = result.outcome, rule_in_words(result.vote)
    if outcome.comparison and not result.is_by_shares:
        sentences.append(_("That was the case here."))
        sentences += rule_in_words(Vote(rule=Rule.GREEDY))
    elif outcome.share and outcome.first_share and outcome.voters:
        amounts = {name: money(getattr(outcome, name), result.round) for name in ("first_share", "share")}
        sentences.append(
            _("Each share was about %(share)s.") % amounts
            if outcome.share == outcome.first_share
            else _(
                "Each share began at about %(first_share)s. Many shares are never spent in full, so all were "
                "raised to about %(share)s to use more of the budget. The money really spent stays within the "
                "budget."
            )
            % amounts
        )
    return sentences


def why(result: Result, row: Row) -> str:
    sentences = [_verdict(result, row.verdict)]
    if rival := overtaken_by(result, row):
        values = {"title": _title(rival), "cost": money(rival.verdict.cost, result.round)}
        sentences.append(
            _("“%(title)s” won with fewer votes, because its voters still had the %(cost)s that it costs.")
            % values
            if result.is_by_shares
            else _("“%(title)s” won with fewer votes, because its cost of %(cost)s still fitted.") % values
        )
    if row.verdict.tie and row.verdict.tied_with and not row.verdict.funded:
        ties = {
            Tie.COST: _("“%(title)s” was level with it, and came first because it costs less."),
            Tie.VOTES: _("“%(title)s” was level with it, and came first because it has more votes."),
            Tie.LOT: _("“%(title)s” was level with it, and came first by drawing lots."),
        }
        sentences.append(ties[row.verdict.tie] % {"title": _title(result.rows[row.verdict.tied_with])})
    return " ".join(sentences)


def overtaken_by(result: Result, row: Row) -> Row | None:
    """Of the winners with fewer votes than this loser, the dearest, which is the hardest to accept."""
    behind = (
        [] if row.verdict.funded else [won for won in result.winners if won.verdict.votes < row.verdict.votes]
    )
    return max(behind, key=lambda winner: winner.verdict.cost, default=None)


def account(verdict: Verdict) -> tuple[Decimal, Decimal]:
    """What its voters had spent on other winners, and had left. Without cents where those decide nothing."""
    had, kept = verdict.had or Decimal(0), verdict.kept or Decimal(0)
    if verdict.cost >= 100 and verdict.cost == int(verdict.cost):
        had, kept = Decimal(int(had)), Decimal(int(kept))
    return had - kept, kept


def _verdict(result: Result, verdict: Verdict) -> str:
    spent, kept = account(verdict)
    amounts = {"cost": verdict.cost, "left": verdict.left or kept, "spent": spent, "payment": verdict.payment}
    values = {name: money(amount or Decimal(0), result.round) for name, amount in amounts.items()}
    match verdict.reason:
        case Reason.FUNDED if result.is_by_shares:
            return (
                _("Its voters paid for it from their shares. The most that one paid was about %(payment)s.")
                % values
            )
        case Reason.FUNDED:
            return _("When its turn came, %(left)s was left, which covered its cost of %(cost)s.") % values
        case Reason.NO_VOTES:
            return _("Nobody voted for it.")
        case Reason.BELOW_THRESHOLD:
            needed = floatformat(result.outcome.threshold, "g")
            return _("It had fewer votes than the %(number)s that a project needs.") % {"number": needed}
        case Reason.DID_NOT_FIT:
            return _("When its turn came, only %(left)s was left, and it costs %(cost)s.") % values
        case Reason.COUNT_STOPPED:
            title = _title(result.rows[verdict.stopped_at or ""])
            return _("The count stopped before its turn, when “%(title)s” did not fit.") % {"title": title}
        case Reason.TOO_LITTLE_LEFT if spent:
            return (
                _(
                    "Its voters had spent %(spent)s of their shares on other projects that they chose. "
                    "They could still pay %(left)s, but it costs %(cost)s."
                )
                % values
            )
        case Reason.TOO_LITTLE_LEFT:
            return _("The shares of its voters came to %(left)s, and it costs %(cost)s.") % values


def _title(row: Row) -> str:
    return isolated(Truncator(row.proposal.title).chars(80))
