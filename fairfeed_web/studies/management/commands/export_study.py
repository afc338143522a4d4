from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from fairfeed_web.rounds import log
from fairfeed_web.rounds.commands import ExportCommand
from fairfeed_web.rounds.models import Round
from fairfeed_web.studies import exporting
from fairfeed_web.studies.codebook import CODEBOOK
from fairfeed_web.studies.models import Study


class Command(ExportCommand):
    help = (
        "Write a study's pseudonymous tables and their codebook. As CSV, --output names a .zip or a folder "
        "for all of them; a .csv file or standard output gets one."
    )
    formats = ("json", "csv")

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--table", choices=[*CODEBOOK, "codebook"], help="for one CSV; default: participants"
        )
        parser.add_argument("--free-text", action="store_true", help="include what participants wrote")
        parser.add_argument(
            "--panel-ids", action="store_true", help="include their ids at a recruitment panel"
        )

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        if (study := Study.objects.filter(round=round).first()) is None:
            raise CommandError(f"The round '{round.slug}' has no study. Set one up with create_study.")
        extras = {name: options[name] for name in ("free_text", "panel_ids")}
        if options["format"] == "json":
            self.deliver(exporting.as_json(study, **extras), options["output"])
        else:
            self.deliver_tables(exporting.as_csv(study, **extras), options["table"], options["output"])
        exporting.log_export(study, by=log.COMMAND_LINE, **extras)

    def deliver_tables(self, files: dict[str, bytes], table: str | None, output: Path | None) -> None:
        if table or output is None or output.suffix.lower() == ".csv":
            self.deliver(files[table or "participants"], output)
            self.note(
                "This is one table. For all of them and the codebook, give --output a .zip or a folder."
            )
        elif output.suffix.lower() == ".zip":
            self.deliver(exporting.zipped(files), output)
        else:
            try:
                output.mkdir(exist_ok=True)
            except OSError as error:
                raise CommandError(f"Cannot make the folder {output}: {error.strerror}.") from error
            for name, content in files.items():
                self.deliver(content, output / f"{name}.csv")
