from pathlib import Path
from typing import Any

from django.core.management import CommandError

from fairfeed_web.imports import files


def read_file(path: Path, **options: Any) -> files.ProposalFile:
    try:
        with path.open("rb") as file:
            return files.read_proposals(file.read(files.MAX_BYTES + 1), path.name, **options)
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
    except files.FileRefused as error:
        raise CommandError(f"{path.name}: {error}") from error
