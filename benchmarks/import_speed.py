"""Importing 50,000 rows against 5,000, in each format: the whole command, on SQLite, without embedding.

python benchmarks/import_speed.py [FORMAT …]
"""

import io
import json
import os
import subprocess
import sys
import time
import zipfile

import xlwt
from live_site import DESCRIPTION, PROGRAM, TOPICS, new_site

from fairfeed_web.imports.files import write_csv, write_xlsx

HEADER = ["id", "title", "description", "topics", "cost"]
SIZES, MOST_TIMES, MOST_MEGABYTES = (5_000, 50_000), 12, 1000


def as_json(rows: list[list]) -> bytes:
    return json.dumps({"results": [dict(zip(HEADER, row, strict=True)) for row in rows]}).encode()


def as_geojson(rows: list[list]) -> bytes:
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [11.5, 48.1]}}
    return json.dumps(
        {"features": [point | {"properties": dict(zip(HEADER, row, strict=True))} for row in rows]}
    ).encode()


def as_ods(rows: list[list]) -> bytes:
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("table", "text")
    )
    cell, line = (
        "<table:table-cell><text:p>{}</text:p></table:table-cell>",
        "<table:table-row>{}</table:table-row>",
    )
    body = "".join(line.format("".join(map(cell.format, row))) for row in [HEADER, *rows])
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f"<table:table {names}>{body}</table:table>")
    return out.getvalue()


def as_xls(rows: list[list]) -> bytes:
    sheet = (book := xlwt.Workbook()).add_sheet("Ideas")
    for number, row in enumerate([HEADER, *rows]):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(out := io.BytesIO())
    return out.getvalue()


WRITERS = {
    "csv": lambda rows: write_csv(HEADER, rows),
    "xlsx": lambda rows: write_xlsx(HEADER, rows),
    "json": as_json,
    "geojson": as_geojson,
    "ods": as_ods,
    "xls": as_xls,
}


def main() -> int:
    failed = False
    with new_site(None) as site:
        site.environment["FAIRFEED_EMBEDDINGS"] = "off"
        site.fairfeed("migrate")
        for format in sys.argv[1:] or WRITERS:
            seconds = []
            for size in SIZES:
                rows = [[n, f"Idea {n}", f"{DESCRIPTION}{n}", TOPICS[n % 10], 5000 + n] for n in range(size)]
                (path := site.folder / "list").write_bytes(WRITERS[format](rows))
                command, started = (
                    [*PROGRAM, "import_proposals", path, f"--round={format}{size}"],
                    time.perf_counter(),
                )
                child = subprocess.Popen(
                    command, env=site.environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
                )
                _, status, usage = os.wait4(child.pid, 0)
                seconds.append(time.perf_counter() - started)
                failed |= bool(status)
            times, megabytes = seconds[1] / seconds[0], usage.ru_maxrss * 1024 / 1e6
            print(f"{format:<8}{seconds[1]:5.1f} s, {times:4.1f} times 5,000 rows, {megabytes:4.0f} MB")
            failed |= times > MOST_TIMES or megabytes > MOST_MEGABYTES
    return failed


if __name__ == "__main__":
    sys.exit(main())
