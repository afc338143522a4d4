from typing import Any

from django.core.management import CommandError

from fairfeed_web.rounds import log, phases
from fairfeed_web.rounds.commands import RoundCommand, index_now, warning
from fairfeed_web.rounds.models import Phase, Round


class Command(RoundCommand):
    help = "Open a round's rating now."

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        if round.phase == Phase.CLOSED:
            raise CommandError(
                f"The rating of {round.slug} has closed. Only its settings in the admin can reopen it."
            )
        with warning(round, self):
            opening = phases.open_now(
                round, by=log.COMMAND_LINE, despite="codes"
            )  # a script may issue them next
        if opening:
            index_now(round, self)
            self.stdout.write(f"Opened {round.slug}. Citizens can rate at {round.get_absolute_url()}.")
        else:
            self.stdout.write(f"{round.slug} is open already.")
