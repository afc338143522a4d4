from typing import Any

from fairfeed_web.imports import exporting
from fairfeed_web.rounds.commands import ExportCommand
from fairfeed_web.rounds.models import Round


class Command(ExportCommand):
    help = "Write a round's proposals as JSON, CSV or XLSX."
    formats = exporting.FORMATS

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        self.deliver(exporting.export_proposals(round, options["format"]), options["output"])
