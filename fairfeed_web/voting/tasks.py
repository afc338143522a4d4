from fairfeed_web.celery import app
from fairfeed_web.voting import sealing


@app.task
def seal_closed_votes() -> None:
    sealing.seal_all()
