import re
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.urls import reverse

from fairfeed_web.citizens.sign_in import _checking, oidc


class Command(BaseCommand):
    help = "Check the city's OpenID Connect provider, and print the address to register with it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--site", help="where citizens reach this site (default: the first of FAIRFEED_HOSTS)"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not oidc.is_configured():
            raise CommandError(
                "Set FAIRFEED_OIDC_ISSUER, FAIRFEED_OIDC_CLIENT_ID and FAIRFEED_OIDC_CLIENT_SECRET."
            )
        site = options["site"] or f"{'https' if settings.HTTPS else 'http'}://{settings.ALLOWED_HOSTS[0]}"
        if not re.fullmatch(r"https?://[\w\[][\w.:\[\]-]{0,260}/?", site):
            raise CommandError("Give the site's address, as in --site https://vote.example.org.")
        callback = site.rstrip("/") + reverse("oidc_callback")
        try:
            findings = _checking.findings(callback)
        except (oidc.ProviderDown, oidc.SignInFailed) as refusal:
            raise CommandError(f"{settings.OIDC_ISSUER} cannot be used: {refusal.reason}") from refusal
        for finding in findings:
            if not finding.is_fatal:
                self.stderr.write(f"Warning: {finding.text}")
        if faults := [finding.text for finding in findings if finding.is_fatal]:
            raise CommandError("\n".join(faults))
        self.stdout.write(
            f"{settings.OIDC_ISSUER} answers, and accepts this client.\n"
            f"Redirect address to register: {callback}\n"
            "Register it as the post-logout address too. Then sign in and out once, to see that your claims arrive."
        )
