"""Telling a file's format from its content."""

import io
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.imports.files.formats import ods, workbook, xls
from fairfeed_web.imports.files.formats.decoding import decode
from fairfeed_web.imports.files.formats.json_lists import from_json, is_json
from fairfeed_web.imports.files.formats.pabulib import from_pabulib, is_pabulib
from fairfeed_web.imports.files.formats.table import Table, from_sheets, from_text
from fairfeed_web.imports.files.messages import Warnings
from fairfeed_web.imports.files.model import MAX_BYTES, FileRefused

OTHER_FORMATS = {
    b"%PDF-": say_lazy("a PDF"),
    b"\x89PNG": say_lazy("a picture"),
    b"\xff\xd8\xff": say_lazy("a picture"),
    b"GIF8": say_lazy("a picture"),
    b"RIFF": say_lazy("a picture or a recording"),
    b"\x1f\x8b": say_lazy("compressed"),
    b"7z\xbc\xaf": say_lazy("compressed"),
    b"Rar!\x1a": say_lazy("compressed"),
    b"{\\rtf": say_lazy("a text document (RTF)"),
    b"SQLite format 3": say_lazy("a database (SQLite or GeoPackage)"),
    b"PAR1\x15": "Parquet",
    b"\0\0\x27\x0a": say_lazy("a shapefile"),
}
OTHER_ARCHIVES = {
    r"word/": say_lazy("a Word document"),
    r"ppt/": say_lazy("a PowerPoint presentation"),
    r"xl/workbook\.bin": say_lazy("a binary Excel workbook (XLSB)"),
    r".*\.iwa$": say_lazy("from Apple’s Numbers or Pages"),
    r".*\.shp$": say_lazy("a shapefile"),
    r"content\.xml": say_lazy("an OpenDocument text or presentation"),
}
MARKUP = {
    r"<(?:!doctype html|html|table|head|meta)\b": say_lazy("a web page"),
    r"<(?:\?xml|!doctype|kml)\b": "XML",
}


def table_of(
    data: bytes,
    name: str,
    stated: Mapping[str, str],
    encoding: str | None,
    warnings: Warnings,
    sheet: str | None = None,
) -> Table:
    if len(data) > MAX_BYTES:
        raise FileRefused(
            say(
                "The file is larger than %(max_bytes)s MB, which is the limit. Split it.",
                max_bytes=MAX_BYTES >> 20,
            )
        )
    if data.startswith(b"PK\x03\x04"):
        return from_sheets((ods if _is_ods(data) else workbook).sheets(data), stated, warnings, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return from_sheets(xls.sheets(data), stated, warnings, sheet)
    for signature, kind in OTHER_FORMATS.items():
        if data.startswith(signature):
            raise _unsupported(kind)
    if sheet:
        raise FileRefused(say("The file is not a workbook, so it has no sheet to choose (--sheet NAME)."))
    text = decode(data, encoding, warnings)
    for pattern, kind in MARKUP.items():
        if re.match(rf"\s*{pattern}", text[:1000], re.IGNORECASE):
            raise _unsupported(kind)
    if is_json(text):
        return from_json(text, warnings)
    return from_pabulib(text) if is_pabulib(text, name) else from_text(text, stated)


def _is_ods(data: bytes) -> bool:
    """Refuses any archive that is neither that nor XLSX. The XLSX reader reports a damaged one."""
    names, kind = [], b""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        kind = archive.open("mimetype").read(100)
    if b"opendocument.spreadsheet" in kind or (not kind and "content.xml" in names):
        return True
    for pattern, other in OTHER_ARCHIVES.items():
        if any(re.match(pattern, name) for name in names):
            raise _unsupported(other)
    if names and not any(name.startswith("xl/") for name in names):
        raise FileRefused(
            say("The file is a ZIP archive, and not an XLSX workbook. Unpack it, and choose the list inside.")
        )
    return False


def _unsupported(kind: str) -> FileRefused:
    return FileRefused(say("The file is %(kind)s. Save the proposals as XLSX or “CSV UTF-8”.", kind=kind))
