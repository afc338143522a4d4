from django.apps import AppConfig

from fairfeed_web.core.access import groups
from fairfeed_web.core.wording.for_staff import say_lazy


class LabConfig(AppConfig):
    name = "fairfeed_web.lab"
    verbose_name = say_lazy("Lab")

    def ready(self) -> None:
        from fairfeed_web.core.web import metrics
        from fairfeed_web.lab import parts

        groups.grant(self, "Researchers", ["add_job", "view_job"])
        metrics.GAUGES["queue_age_seconds"] = parts.queue_age
