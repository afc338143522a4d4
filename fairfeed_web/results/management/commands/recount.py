from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.results import _figures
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
        other_seal = _other_seal(file.seal, seal.strip().lower()) if seal else []

        self.stdout.write(f"rank\t{ranking.rule}\tid\ttitle")
        for place in ranking.shortlist:
            cells = place.rank, _figures.points(place, ranking.rule), place.external_id, place.title
            self.stdout.write("\t".join(one_line(str(cell)) for cell in cells))
        for notice in file.notices:
            self.note(f"Warning: {one_line(notice)}")
        if ranking.decided_by != "score":
            self.note(f"A tie for the last place was decided by {ranking.decided_by}.")
        if len(differences) > MAX_LISTED:
            differences[MAX_LISTED:] = [f"And {len(differences) - MAX_LISTED:,} more."]
        if differences:
            raise CommandError(
                "\n".join(["The recount does not agree with the file.", *other_seal, *differences])
            )
        if other_seal:
            raise CommandError(
                "\n".join([*other_seal, "The file's ballots do give the result that it states."])
            )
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


def _other_seal(held: ratings_file.Sealed | None, given: str) -> list[str]:
    if held and held.sha256 == given:
        return []
    said = ["The file does not have the seal that you gave."]
    if held is None:
        return said
    said.append(f"It is version {held.version} of the result, with the SHA-256 {one_line(held.sha256)}.")
    if held.version > 1:
        said.append("A correction may have replaced the version that you have.")
    else:
        said.append("Yours may be that of a later correction. If so, download the file again.")
    return [
        *said,
        "The round's record of changes lists every version with its SHA-256: look for yours there.",
    ]
