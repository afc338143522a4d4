from django.apps import AppConfig
from django.core import checks
from django.db.models.signals import post_delete

from fairfeed_web.core.server import warming
from fairfeed_web.core.wording.for_staff import say_lazy


class RoundsConfig(AppConfig):
    name = "fairfeed_web.rounds"
    verbose_name = say_lazy("Rounds")

    def ready(self) -> None:
        from fairfeed_web.core.access import groups
        from fairfeed_web.rounds import catalogue, feed_rules, removing

        catalogue.watch_for_edits()
        for model in ("Round", "Proposal"):
            post_delete.connect(removing.discard_picture, self.get_model(model))
        actions, models = ("view", "add", "change", "delete"), ("round", "proposal", "topic")
        groups.grant(self, "Clerks", [f"{action}_{model}" for action in actions for model in models])
        checks.register(feed_rules.check_own_rules)
        warming.connect(feed_rules.warn_of_missing)
