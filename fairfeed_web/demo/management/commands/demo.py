import secrets
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.utils.text import slugify

from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.core.jobs.queue import background_worker
from fairfeed_web.core.server import Server, require_free_port
from fairfeed_web.demo import jury_sample, sample
from fairfeed_web.rounds.commands import index_now
from fairfeed_web.rounds.models import Round

HOST = "127.0.0.1"


class Command(SiteCommand):
    help = "Run FairFeed on this computer, with a sample round or with the proposals in FILE."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, metavar="FILE")
        parser.add_argument("--port", type=int, default=8000)

    def require_schema(self) -> None:
        call_command("migrate", verbosity=0)

    def handle(self, *args: Any, file: Path | None, port: int, **options: Any) -> None:
        require_free_port(HOST, port)
        site = f"http://{HOST}:{port}"
        round = self.load(file)
        index_now(round, self)
        self.stdout.write(
            f"\n{round.title}: {round.proposals.eligible().count()} proposals\n\n"
            f"  Take part  {site}{round.get_absolute_url()}\n"
            + (f"  A result   {site}/r/{jury_sample.SLUG}/results/\n" if file is None else "")
            + f"  Admin      {site}/admin/  ({self.admin_login()})\n"
            f"  Simulate   {site}/lab/\n"
            f"  Data       {settings.DATA_DIR}\n\n"
            "Stop with Ctrl+C."
        )
        self.stdout.flush()
        with background_worker():
            Server(HOST, port, workers=1).run()

    def load(self, file: Path | None) -> Round:
        if file is None:
            if not Round.objects.filter(slug=jury_sample.SLUG).exists():
                jury_sample.create_closed_round()
            return Round.objects.filter(slug=sample.SLUG).first() or sample.create_sample_round()
        slug = slugify(file.stem.replace("_", "-"))[:50].strip("-") or "imported"
        if not Round.objects.filter(slug=slug).exists():
            call_command("import_proposals", file, "--round", slug, "--open")
        return Round.objects.get(slug=slug)

    def admin_login(self) -> str:
        if User.objects.filter(username="admin").exists():
            return "user admin; for a new password: fairfeed changepassword admin"
        password = secrets.token_urlsafe(12)
        User.objects.create_superuser("admin", password=password)
        return f"user admin, password {password}"
