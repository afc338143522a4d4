from typing import Any

from fairfeed_web.rounds import log, phases
from fairfeed_web.rounds.commands import RoundCommand, index_now
from fairfeed_web.rounds.models import Round


class Command(RoundCommand):
    help = "Open a round's rating now."

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        if phases.open_now(round, by=log.COMMAND_LINE):
            index_now(round, self)
            self.stdout.write(f"Opened {round.slug}. Citizens can rate at {round.get_absolute_url()}.")
        else:
            self.stdout.write(f"{round.slug} had opened already.")
