from fairfeed_web.celery import app
from fairfeed_web.interests import indexing
from fairfeed_web.rounds.models import Round
from onboarding.matching import EmbeddingFailure


@app.task(autoretry_for=(EmbeddingFailure,), retry_backoff=10, max_retries=4)
def index_round(round_id: int) -> None:
    indexing.index(round_id)


@app.task
def index_unclosed_rounds() -> None:
    """Catches up after a lost message, an outage of the embedder, or a change of model."""
    for round_id in Round.objects.real().unclosed().values_list("pk", flat=True):
        indexing.index(round_id)
