from fairfeed_web.celery import app
from fairfeed_web.core import limits


@app.task
def tidy() -> None:
    limits.forget_expired()
