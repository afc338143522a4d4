from typing import Any

from fairfeed_web.rounds.commands import ExportCommand
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import _exporting
from fairfeed_web.voting._commands import seal_with_progress
from fairfeed_web.voting._result import result_of


class Command(ExportCommand):
    help = "Write a closed final vote's result as JSON or XLSX, its ballots for Pabulib, or its seal."
    formats = tuple(_exporting.FORMATS)

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        seal_with_progress(round)  # if no worker has done so yet
        result, format = result_of(round), options["format"]
        self.deliver(_exporting.export(result, format), options["output"])
        warnings = [
            (not result.turnout.verified, "Identities were not verified."),
            (result.turnout.simulated, "Some ballots are simulated."),
            (
                format == "pb",
                "With this file and her receipt, a voter can prove her choices to somebody else.",
            ),
        ]
        for text in (text for applies, text in warnings if applies):
            self.note(f"Warning: {text}")
