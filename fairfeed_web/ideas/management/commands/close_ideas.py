from typing import Any

from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds import log, stages
from fairfeed_web.rounds.commands import RoundCommand
from fairfeed_web.rounds.models import Round


class Command(RoundCommand):
    help = "Stop taking ideas now. Those that are waiting can still be reviewed."

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        is_closing = stages.close_now(round, IDEAS, by=log.COMMAND_LINE)
        done = "takes no more ideas" if is_closing else "had stopped taking ideas already"
        self.stdout.write(f"{round.slug} {done}. Waiting for review: {round.ideas.waiting().count():,}.")
