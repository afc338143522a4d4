from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.rounds import record
from fairfeed_web.rounds.catalogue import needs_indexing
from fairfeed_web.rounds.models import Round
from ranking._moved import forwarding

__getattr__ = forwarding(__name__)


class RoundCommand(SiteCommand):
    """A command about one existing round."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--round", required=True, metavar="SLUG", dest="slug")

    def handle(self, *args: Any, slug: str, **options: Any) -> None:
        round = Round.objects.real().at(slug).first()
        if round is None:
            known = ", ".join(Round.objects.real().values_list("slug", flat=True)[:20]) or "none yet"
            raise CommandError(f"There is no round '{slug}'. Rounds: {known}.")
        self.handle_round(round, options)

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        raise NotImplementedError


class ExportCommand(RoundCommand):
    """A command that writes one of a round's files."""

    formats: tuple[str, ...]

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--format", choices=self.formats, default="json")
        parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")


@contextmanager
def warning(round: Round, command: SiteCommand) -> Iterator[None]:
    """A command asks nobody, and so prints what the admin would ask about."""
    with record.changing(round) as changes:
        yield
    for consequence in changes.consequences:
        command.note(f"Warning: {consequence}")


def index_now(round: Round, command: SiteCommand) -> None:
    progress = partial(tqdm, desc="Indexing", unit=" batches", delay=1, mininterval=1, leave=False)
    for _, problem in needs_indexing.send(Round, round=round, progress=progress):
        if problem:
            command.note(f"Warning: {problem}")
