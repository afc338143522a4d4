"""The Celery app. `fairfeed worker` runs it, as does `celery --app fairfeed_web worker --beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fairfeed_web.settings")

app = Celery("fairfeed")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
