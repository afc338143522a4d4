from fairfeed_web.celery import app
from fairfeed_web.core.access import counters


@app.task
def tidy() -> None:
    counters.forget_expired()
