from django.apps import AppConfig
from django.core.signals import request_started

from fairfeed_web.core import database


class CoreConfig(AppConfig):
    name = "fairfeed_web.core"

    def ready(self) -> None:
        request_started.connect(database.drop_dead_connection)
