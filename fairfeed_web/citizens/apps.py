from django.apps import AppConfig

from fairfeed_web.core.access import groups


class CitizensConfig(AppConfig):
    name = "fairfeed_web.citizens"

    def ready(self) -> None:
        groups.grant(self, "Clerks", ["add_votercode", "change_votercode"])
