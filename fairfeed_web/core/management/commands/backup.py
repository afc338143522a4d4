import shutil
import sqlite3
import tempfile
from argparse import ArgumentParser
from contextlib import closing
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from fairfeed_web.core.commands import SiteCommand


class Command(SiteCommand):
    help = "Copy the data folder while the site runs: the secret key, the uploads and a SQLite database."
    needs_database = False  # one from an older version must be copied as it is

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, metavar="FOLDER", help="must not exist yet")

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        if folder.exists():
            raise CommandError(f"{folder} exists already. Name a new folder.")
        try:
            with tempfile.TemporaryDirectory(dir=folder.parent) as aside:
                draft = Path(aside) / "draft"
                draft.mkdir(mode=0o700)
                self.copy_database(draft)  # first, so that every picture which it names is copied too
                self.copy_files(draft)
                draft.rename(folder)
        except (OSError, sqlite3.Error) as error:
            raise CommandError(f"Cannot back up to {folder}: {error}.") from error
        self.stdout.write(f"Copied the data folder to {folder}.")

    def copy_database(self, folder: Path) -> None:
        if connection.vendor != "sqlite":
            self.note("The database is not in this copy. Back it up with pg_dump.")
            return
        path = Path(connection.settings_dict["NAME"])
        if not path.exists():
            raise CommandError(f"There is no database in {path.parent}. Check FAIRFEED_DATA_DIR.")
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(folder / path.name)) as copy:
            source.backup(copy)

    def copy_files(self, folder: Path) -> None:
        uploads, key = Path(settings.MEDIA_ROOT), Path(settings.DATA_DIR) / "secret_key"
        if uploads.exists():
            shutil.copytree(uploads, folder / uploads.name)
        if key.exists() and key.read_text().strip() == settings.SECRET_KEY:
            shutil.copy(key, folder)
        else:
            self.note("FAIRFEED_SECRET_KEY is not in this copy. Keep it: voter codes work only with it.")
