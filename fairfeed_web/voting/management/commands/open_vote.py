from argparse import ArgumentParser
from functools import partial
from typing import Any

from django.core.management import CommandError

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
        with warning(round, self):
            opening = setting_up.open_vote(round, by=log.COMMAND_LINE, **settings)
            if options["publish_ballots"]:
                setting_up.publish_ballots(round, True, by=log.COMMAND_LINE)
        self.stdout.write(f"The final vote of {round.slug} {'is open' if opening else 'was open already'}.")
