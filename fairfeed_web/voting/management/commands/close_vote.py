from argparse import ArgumentParser
from typing import Any

from fairfeed_web.rounds import log, stages
from fairfeed_web.rounds.commands import RoundCommand, warning
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting._commands import seal_with_progress
from fairfeed_web.voting._paper import entering
from fairfeed_web.voting.models import Step
from fairfeed_web.voting.setting_up import vote_of
from fairfeed_web.voting.stage import VOTE


class Command(RoundCommand):
    help = "Close a round's final vote now, count it, and seal and publish its result."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--paper-entered", action="store_true", help="if paper ballots were announced: all are entered"
        )

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        was_sealed = vote_of(round).step == Step.SEALED
        with warning(round, self):
            stages.close_now(round, VOTE, by=log.COMMAND_LINE)
            if options["paper_entered"] and vote_of(round).step == Step.PAPER:
                entering.finish(round, by=log.COMMAND_LINE)
        if vote_of(round).step == Step.PAPER:
            self.stdout.write(f"The final vote of {round.slug} is closed, and waits for its paper ballots.")
            self.note("Enter them in the admin. Then seal it there, or run this again with --paper-entered.")
            return
        seal = seal_with_progress(round)
        done = "had been sealed already" if was_sealed else "is closed and sealed"
        self.stdout.write(f"The final vote of {round.slug} {done}. Its result is public.")
        self.note(f"Its seal has the SHA-256 {seal.sha256}.")
