from typing import Any

from django.core.management import CommandError

from fairfeed_web.results import auditing
from fairfeed_web.rounds.commands import RoundCommand
from fairfeed_web.rounds.models import Round


class Command(RoundCommand):
    help = (
        "Count a round's ratings again, and compare its running tallies, its seal and every published number. "
        "Check that nobody has more rejects than her supports allow. Exits 1 on a difference."
    )

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        audit = auditing.audit(round)
        for difference in audit.differences:
            self.stdout.write(difference)
        if audit.differences:
            raise CommandError(audit.summary)
        self.stdout.write(audit.summary)
