from celery import shared_task

from fairfeed_web.rounds import uploads


@shared_task
def discard_old_uploads() -> None:
    uploads.discard_old()
