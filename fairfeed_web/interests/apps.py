from django.apps import AppConfig
from django.core import checks


class InterestsConfig(AppConfig):
    name = "fairfeed_web.interests"

    def ready(self) -> None:
        from fairfeed_web.interests import hooks
        from fairfeed_web.rounds.catalogue import needs_indexing

        needs_indexing.connect(hooks.index_proposals)
        checks.register(hooks.check_model_settings)
