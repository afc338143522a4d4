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
from fairfeed_web.demo import _ideas, _votes, jury_sample, sample
from fairfeed_web.rounds.commands import index_now
from fairfeed_web.rounds.models import Round

HOST = "127.0.0.1"
OTHER_STAGES = {
    _ideas.SLUG: ("Ideas", _ideas.create_ideas_round),
    _votes.SLUG: ("A vote", _votes.create_voting_round),
    jury_sample.SLUG: ("A result", _votes.create_finished_round),
}


class Command(SiteCommand):
    help = "Run FairFeed on this computer, with a sample town or with the proposals in FILE."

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
        others = {} if file else OTHER_STAGES
        self.stdout.write(
            f"\n{round.title}: {round.proposals.eligible().count()} proposals\n\n"
            f"  Take part  {site}{round.get_absolute_url()}\n"
            + "".join(f"  {label:<10} {site}/r/{slug}/\n" for slug, (label, _) in others.items())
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
            round = Round.objects.at(sample.SLUG).first() or sample.create_sample_round()
            for slug, (_, create) in OTHER_STAGES.items():
                if not Round.objects.at(slug).exists():
                    create()
            return round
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
