from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.core.text import one_line
from fairfeed_web.results.auditing.recounting import recount, unknown_under
from fairfeed_web.results.exporting import ratings_file

MAX_LISTED = 200


class Command(SiteCommand):
    help = "Count a published ratings file again, with no database, and compare its result. Exits 1 on a difference."
    needs_database = False
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, metavar="FILE")
        parser.add_argument(
            "--seal", metavar="SHA256", help="the one that was published, to compare with the file's"
        )

    def handle(self, *args: Any, path: Path, seal: str | None = None, **options: Any) -> None:
        try:
            with path.open("rb") as stream:
                file = ratings_file.read(stream.read(ratings_file.MAX_BYTES + 1))
        except OSError as error:
            raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
        ranking, differences = recount(file)
        if seal and (file.seal is None or file.seal.sha256 != seal.strip().lower()):
            differences.insert(0, "The file does not have the seal that you gave.")

        self.stdout.write(f"rank\t{ranking.rule}\tid\ttitle")
        for place in ranking.shortlist:
            cells = place.rank, getattr(place, ranking.rule), place.external_id, place.title
            self.stdout.write("\t".join(one_line(str(cell)) for cell in cells))
        for notice in file.notices:
            self.note(f"Warning: {one_line(notice)}")
        if ranking.decided_by != "score":
            self.note(f"A tie for the last place was decided by {ranking.decided_by}.")
        if len(differences) > MAX_LISTED:
            differences[MAX_LISTED:] = [f"And {len(differences) - MAX_LISTED:,} more."]
        if differences:
            raise CommandError("\n".join(["The recount does not agree with the file.", *differences]))
        self.note(
            f"All {len(file.ballots):,} ballots have enough supports for their rejects, "
            "and give the shortlist that the file states."
        )
        if file.seal:
            self.note(f"They agree with version {file.seal.version} of the seal: SHA-256 {file.seal.sha256}")
            self.note("Compared: the turnout, and each proposal's counts, points and place.")
            if unknown_under(file.rules):
                self.note(
                    "Not compared: scores that do not decide and need details of citizens' feeds, "
                    "which this file leaves out. The city's audit checks those."
                )
        elif file.closed:
            self.note("Warning: this file has no seal, so nothing ties it to the published result.")
