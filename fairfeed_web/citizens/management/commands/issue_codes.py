from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction
from django.urls import reverse

from fairfeed_web.citizens import codes, letters
from fairfeed_web.rounds import log
from fairfeed_web.rounds.commands import RoundCommand
from fairfeed_web.rounds.models import Access, Round


class Command(RoundCommand):
    help = "Print new voter codes, one a line. They cannot be shown again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--count", type=int, required=True, metavar="N")
        parser.add_argument(
            "--format", choices=["lines", "csv"], default="lines", help="csv is for a mail merge"
        )
        parser.add_argument(
            "--site", default="", metavar="URL", help="for the CSV's links: https://budget.example.org"
        )
        parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")

    @transaction.atomic  # codes that cannot be written out are not kept either
    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        issued = codes.issue(round, options["count"], by=log.COMMAND_LINE)
        if options["format"] == "csv":
            content = letters.as_csv(issued, options["site"].rstrip("/") + reverse("join", args=[round.slug]))
        else:
            content = "".join(f"{code}\n" for code in issued.codes).encode()
        self.deliver(content, options["output"])
        self.note(f"These are batch {issued.batch.number}. Only their hashes are stored.")
        if round.access == Access.GUEST:
            self.note("Warning: this round admits guests, so nobody needs a code.")
        if not (round.timetable.opens_at and round.timetable.closes_at):
            self.note(
                "Warning: this round lacks an opening or a closing time. Set both before you print letters."
            )
