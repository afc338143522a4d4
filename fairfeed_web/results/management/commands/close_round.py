from typing import Any

from fairfeed_web.rounds import log, phases
from fairfeed_web.rounds.commands import RoundCommand
from fairfeed_web.rounds.models import Round


class Command(RoundCommand):
    help = "Close a round now, which publishes its result."

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        if phases.close_now(round, by=log.COMMAND_LINE):
            self.stdout.write(f"Closed {round.slug}. Its result is public.")
        else:
            self.stdout.write(f"{round.slug} had closed already.")
