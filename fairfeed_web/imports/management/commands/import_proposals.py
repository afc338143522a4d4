from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import transaction
from tqdm import tqdm

from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.imports import importing
from fairfeed_web.imports._commands import read_file
from fairfeed_web.imports._merging import showing
from fairfeed_web.imports._merging.plan import Choices, Outcome
from fairfeed_web.rounds import log, withdrawal
from fairfeed_web.rounds.commands import index_now, warning
from fairfeed_web.rounds.models import Access, Phase, Round, ShortlistRule
from fairfeed_web.rounds.record._passages import Passages
from ranking import registry

LISTED = 50
HOW_TO_ANSWER = "Give --same ROW=NUMBER for each that is, and --rest-are-new for the others."


def column(choice: str) -> tuple[str, str]:
    field, equals, header = choice.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected FIELD=HEADER, such as title=Name, not {choice!r}")
    return field.strip(), header.strip()


def pair(choice: str) -> tuple[str, str]:
    row, equals, number = choice.partition("=")
    if not (row and equals and number):
        raise ArgumentTypeError(f"expected ROW=NUMBER, as the import lists them, not {choice!r}")
    return row, number


class Command(SiteCommand):
    help = "Add or update a round's proposals from a spreadsheet, JSON or Pabulib file, creating the round if needed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--round", required=True, metavar="SLUG", dest="slug")
        parser.add_argument("--open", action="store_true", help="open the round now")
        parser.add_argument("--access", choices=Access.values, help="default for a new round: guest")
        parser.add_argument(
            "--feed", choices=list(registry.rules()), help="default for a new round: fairfeed"
        )
        parser.add_argument("--shortlist", choices=ShortlistRule.values, help="default for a new round: net")
        parser.add_argument("--language", metavar="xx", help="of the proposals; default: found in the file")
        parser.add_argument(
            "--column", type=column, nargs="+", action="extend", default=[], metavar="FIELD=HEADER"
        )
        parser.add_argument("--sheet", metavar="NAME", help="of a workbook; default: the likeliest")
        parser.add_argument("--date-order", choices=["dmy", "mdy"], help="for dates such as 03/04/2026")
        parser.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="for costs such as 1.200")
        parser.add_argument("--encoding", help="such as cp1252, when it cannot be recognised")
        parser.add_argument(
            "--not-eligible",
            nargs="+",
            action="extend",
            default=[],
            metavar="VALUE",
            help="of the status column",
        )
        parser.add_argument("--keep-html", action="store_true", help="store tags and entities as typed")
        parser.add_argument(
            "--dry-run", action="store_true", help="report what would change, and store nothing"
        )
        parser.add_argument(
            "--take-file",
            nargs="*",
            metavar="NUMBER:FIELD",
            help="replace what staff changed by hand: all of it, or these fields",
        )
        parser.add_argument(
            "--same",
            type=pair,
            nargs="+",
            action="extend",
            default=[],
            metavar="ROW=NUMBER",
            help="this row is that proposal",
        )
        parser.add_argument(
            "--rest-are-new", action="store_true", help="add the other rows that are in doubt"
        )
        parser.add_argument("--reason", default="", help="public, for proposals that the file withdraws")

    def handle(self, *args: Any, slug: str, **options: Any) -> None:
        known = Round.objects.real().at(slug).first()
        choices = Choices(
            take_all=options["take_file"] == [],
            take=set(options["take_file"] or ()),
            same=dict(options["same"]),
            rest_are_new=options["rest_are_new"],
            reason=options["reason"].strip() and withdrawal.checked(options["reason"]),
        )
        file = read_file(
            options["file"],
            language=options["language"] or (known and known.language),
            columns=dict(options["column"]),
            **{
                name: options[name]
                for name in ("date_order", "decimal", "encoding", "not_eligible", "keep_html", "sheet")
            },
        )
        if len(file.sheets) > 1:
            self.note(f"Sheet: {file.sheet} (of {', '.join(file.sheets)})")
        self.note("Columns: " + ", ".join(f"{field}={header}" for field, header in file.columns.items()))
        if file.unused:
            self.note("Not imported: " + ", ".join(file.unused))
        for problem in map(Passages.of(known or Round()).mask, file.warnings):
            self.note(f"Warning: {problem}")

        settings = {
            "access": options["access"],
            "feed_rule": options["feed"],
            "shortlist_rule": options["shortlist"],
            "language": options["language"],
        }
        if options["dry_run"]:
            round = importing.prepare_round(slug, file, save=False, open_now=options["open"], **settings)
            plan = importing.preview(round, file, choices)
            outcome = plan.outcome
            self.show(outcome, choices, round, options["verbosity"])
            if plan.unanswered:
                self.note(f"Warning: {importing.Unsure(plan)} {HOW_TO_ANSWER}")
            for consequence in outcome.consequences:
                self.note(f"Warning: {consequence}")
            self.stdout.write(f"Dry run, nothing stored. {slug}: {outcome}.")
            return

        with transaction.atomic():
            round = importing.prepare_round(slug, file, **settings)
            progress = partial(tqdm, desc="Importing", unit=" proposals", disable=None, leave=False)
            with warning(round, self):
                try:
                    outcome = importing.import_file(
                        round,
                        file,
                        options["file"].name,
                        by=log.COMMAND_LINE,
                        progress=progress,
                        choices=choices,
                    )
                except importing.Unsure as unsure:
                    self.show(unsure.plan.outcome, choices, round, options["verbosity"])
                    raise CommandError(f"{unsure} {HOW_TO_ANSWER}") from unsure
                self.show(outcome, choices, round, options["verbosity"])
                round = importing.prepare_round(slug, file, open_now=options["open"])
        index_now(round, self)
        self.stdout.write(f"{slug}: {outcome}.")
        if not round.topics.exists():
            self.note("The round has no topics. Its Topics tab in the admin offers a starter set.")
        if round.phase == Phase.DRAFT and round.timetable.has_begun:
            self.note("The proposals are public, but the rating has not opened. Open it with open_round.")
        elif round.phase == Phase.DRAFT:
            self.note("The round is a draft. Open it with --open, or set its dates in the admin.")

    def show(self, outcome: Outcome, choices: Choices, round: Round, verbosity: int) -> None:
        """It also refuses a choice that fits nothing, which is most likely mistyped."""
        strays = set(choices.take) - {each.key for each in outcome.differences}
        strays |= choices.same.keys() - {each.row.external_id for each in outcome.namesakes}
        if strays:
            raise CommandError(f"This import has nothing to decide about {', '.join(sorted(strays))}.")
        changed, kept, namesakes = [], [], []
        for each in outcome.differences:
            old, new = showing.side_by_side(each, round)
            if each.taken:
                changed.append(f"{each.key}: “{old}” → “{new}”")
            else:
                kept.append(f"{each.key}: “{old}”, not “{new}”" + " (cannot be taken)" * each.locked)
        for row in sorted(outcome.namesakes, key=lambda row: not row.unsure):
            if not row.match:
                lines = [f"{row.row.external_id}: {showing.summary(row.values, round)}"]
                lines += [
                    f"    {'may be' if row.unsure else 'is new, and not'} {old.proposal.external_id}: "
                    + showing.summary(old.values, round)
                    for old in row.candidates
                ]
                namesakes.append("\n".join(lines))
        for heading, lines in [
            ("Changes:", changed),
            ("Changed by hand, and kept (--take-file takes the file's):", kept),
            ("Rows with a namesake in the round:", namesakes),
        ]:
            if listed := lines if verbosity > 1 else lines[:LISTED]:
                more = len(lines) - len(listed)
                self.note(
                    "\n  ".join([heading, *listed, *[f"and {more:,} more (-v 2 lists all)"] * bool(more)])
                )
        for note in showing.notes(outcome):
            self.note(f"Warning: {note}")
