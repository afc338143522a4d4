from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.core.server import Server, address, require_free_port


class Command(SiteCommand):
    help = "Run the production web server."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host", default="127.0.0.1", help="IPv4 or IPv6 address to listen on (default: loopback)"
        )
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=2, help="processes; about one for each core")

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        if not 1 <= workers <= 64:
            raise CommandError("--workers must be between 1 and 64.")
        require_free_port(host, port)
        self.note(f"FairFeed is at http://{address(host, port)}/")
        Server(host, port, workers).run()
