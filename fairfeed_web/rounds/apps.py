from django.apps import AppConfig


class RoundsConfig(AppConfig):
    name = "fairfeed_web.rounds"

    def ready(self) -> None:
        from fairfeed_web.rounds import catalogue

        catalogue.watch_for_edits()
