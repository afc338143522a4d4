from typing import Any

from django.core.management import BaseCommand, CommandError

from fairfeed_web.core.jobs import heartbeat


class Command(BaseCommand):
    help = "Exit 1 unless a worker on this host has given a sign of life within the last minute."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        if not heartbeat.is_alive():
            raise CommandError("No worker on this host has given a sign of life within the last minute.")
        self.stdout.write("ok")
