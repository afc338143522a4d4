from argparse import ArgumentParser
from functools import partial
from typing import Any

from django.core.management import CommandError

from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds import log
from fairfeed_web.rounds.commands import RoundCommand, warning
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import setting_up
from fairfeed_web.voting.models import Rule, Step, Vote


class Command(RoundCommand):
    help = "Put a round's shortlist to the final vote now. What is not given stays as staff have set it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        add, switch = parser.add_argument, partial(parser.add_argument, action="store_true", default=None)
        add("--budget", metavar="AMOUNT", help="default: the round's")
        add("--cost", action="append", default=[], metavar="ID=AMOUNT", help="a project's cost; repeat it")
        add("--rule", choices=Rule.values, help="default: equal-shares")
        add("--min", dest="least", type=int, metavar="N", help="the fewest choices; default: 1")
        add("--max", dest="most", type=int, metavar="N", help="the most choices; default: no limit")
        add("--threshold", type=int, metavar="N", help="the votes that a project needs")
        switch("--comparison", help="for equal-shares: take the greedy outcome if more voters prefer it")
        switch("--paper", dest="announces_paper", help="after the close, wait for paper ballots")
        switch("--publish-ballots", help="offer the ballots, with their receipts, once sealed")

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        settings = {name: options[name] for name in setting_up.SETTINGS if options[name] is not None}
        vote = Vote.objects.of(round)
        if vote and vote.step in (Step.PAPER, Step.COUNTING):
            raise CommandError(
                f"The final vote of {round.slug} has closed. Only the Stages tab can reopen it."
            )
        if "budget" not in settings and (vote or round).budget is None:
            raise CommandError(f"{round.slug} has no budget. Give one with --budget AMOUNT.")
        costs = dict(_cost(round, given) for given in options["cost"])
        with warning(round, self):
            setting_up.set_up(round, by=log.COMMAND_LINE)
            _require_costs(round, costs)
            opening = setting_up.open_vote(round, by=log.COMMAND_LINE, costs=costs, **settings)
            if options["publish_ballots"]:
                setting_up.publish_ballots(round, True, by=log.COMMAND_LINE)
        self.stdout.write(f"The final vote of {round.slug} {'is open' if opening else 'was open already'}.")


def _cost(round: Round, given: str) -> tuple[int, str]:
    number, _, amount = one_line(given).rpartition("=")
    if not (amount and (proposal := round.proposals.filter(external_id=number).first())):
        raise CommandError(f"--cost {one_line(given)}: give a proposal's id and an amount, such as 12=4500.")
    return proposal.pk, amount


def _require_costs(round: Round, costs: dict[int, str]) -> None:
    vote = setting_up.vote_of(round)
    if vote.shortlist_version is None:
        raise CommandError(
            f"“Rating” must close before the vote opens. Close that of {round.slug} with close_round."
        )
    if strays := round.proposals.filter(pk__in=costs).exclude(pk__in=vote.projects.values("pk")):
        raise CommandError(f"Not on the shortlist: {', '.join(each.external_id for each in strays)}.")
    if unpriced := vote.projects.filter(cost=None, proposal__eligible=True).exclude(pk__in=costs):
        numbers = ", ".join(unpriced.values_list("proposal__external_id", flat=True))
        raise CommandError(f"These projects have no cost: {numbers}. Give each with --cost ID=AMOUNT.")
