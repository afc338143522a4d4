from django.apps import AppConfig


class RoundsConfig(AppConfig):
    name = "fairfeed_web.rounds"

    def ready(self) -> None:
        from fairfeed_web.core import groups
        from fairfeed_web.rounds import catalogue

        catalogue.watch_for_edits()
        actions, models = ("view", "add", "change", "delete"), ("round", "proposal", "topic")
        groups.grant(self, "Clerks", [f"{action}_{model}" for action in actions for model in models])
