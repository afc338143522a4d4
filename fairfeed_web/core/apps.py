from django.apps import AppConfig
from django.core.signals import request_started
from django.db.backends.signals import connection_created

from fairfeed_web.core.db import connections
from fairfeed_web.core.jobs import heartbeat
from fairfeed_web.core.web import metrics


class CoreConfig(AppConfig):
    name = "fairfeed_web.core"

    def ready(self) -> None:
        request_started.connect(connections.drop_dead_connection)
        connection_created.connect(connections.adapt_to_pooler)
        metrics.GAUGES["worker_up"] = heartbeat.any_is_alive
