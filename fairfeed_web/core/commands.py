import os
import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from fairfeed_web.core.errors import Refusal


class SiteCommand(BaseCommand):
    """A command that finds the database ready, and reports a service's refusal as one line."""

    needs_database = True

    def execute(self, *args: Any, **options: Any) -> Any:
        if self.needs_database:
            self.require_schema()
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal

    def require_schema(self) -> None:
        """An empty database is set up on first use. One that holds data is upgraded only on request."""
        executor = MigrationExecutor(connection)
        if not executor.loader.applied_migrations:
            call_command("migrate", verbosity=0)
        elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
            raise CommandError(
                "The database is from an older version. Back it up, then run: fairfeed migrate"
            )

    def note(self, message: str) -> None:
        """Progress and warnings, kept apart from the result on standard output."""
        self.stderr.write(message, style_func=str)

    def deliver(self, content: bytes, output: Path | None) -> None:
        """Write a result to standard output, or to a file that is replaced whole or not at all."""
        if output is None:
            if content.startswith(b"PK") and sys.stdout.isatty():
                raise CommandError("This format cannot be shown in a terminal. Name a file with --output.")
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
            return
        draft = output.parent / f".{output.name}.{os.getpid()}"
        try:
            if output.is_char_device() or output.is_fifo():
                output.write_bytes(content)
            else:
                draft.write_bytes(content)
                draft.replace(output)
        except OSError as error:
            raise CommandError(f"Cannot write {output}: {error.strerror}.") from error
        finally:
            if draft.exists():
                draft.unlink()
