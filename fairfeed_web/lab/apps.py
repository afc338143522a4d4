from django.apps import AppConfig

from fairfeed_web.core import groups


class LabConfig(AppConfig):
    name = "fairfeed_web.lab"

    def ready(self) -> None:
        groups.grant(self, "Researchers", ["add_job", "view_job"])
