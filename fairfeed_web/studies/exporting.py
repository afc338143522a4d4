"""A study's tables as files."""

import io
import zipfile

from fairfeed_web.imports.exporting import to_json
from fairfeed_web.imports.files import write_csv
from fairfeed_web.rounds import log
from fairfeed_web.studies import tables
from fairfeed_web.studies.codebook import CODEBOOK
from fairfeed_web.studies.models import Study


def as_json(study: Study, **extras: bool) -> bytes:
    return to_json(tables.tables(study, **extras) | {"codebook": _codebook(**extras)})


def as_csv(study: Study, **extras: bool) -> dict[str, bytes]:
    """A file for each table, by its name."""
    headers = tables.columns(**extras) | {"codebook": ["table", "column", "meaning"]}
    everything = tables.tables(study, **extras) | {"codebook": _codebook(**extras)}
    return {
        name: write_csv(headers[name], (list(row.values()) for row in rows))
        for name, rows in everything.items()
    }


def zipped(files: dict[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{name}.csv", content)
    return out.getvalue()


def log_export(study: Study, *, by: str, free_text: bool, panel_ids: bool) -> None:
    extras = ", with free text" * free_text + ", with panel ids" * panel_ids
    log.record(study.round, by, f"Exported the study's data{extras}.")


def _codebook(**extras: bool) -> list[tables.Row]:
    return [
        {"table": table, "column": name, "meaning": CODEBOOK[table][name]}
        for table, names in tables.columns(**extras).items()
        for name in names
    ]
