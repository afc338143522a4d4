"""Next year's round, or the next district's, from this one."""

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from django.dispatch import Signal

from fairfeed_web.core import pictures
from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds import log
from fairfeed_web.rounds.models import Round, Topic

ITS_OWN = {"id", "title", "slug", "opens_at", "closes_at", "logo"}

copied = Signal()  # sent with the `original`, its `copy`, and `by` whom; a stage copies its own settings


@transaction.atomic
def copy_round(original: Round, *, title: str, slug: str, by: str) -> Round:
    """A draft with all that staff have set, and the topics. It has no dates, proposals, codes or ratings."""
    names = [
        field.name for field in Round._meta.concrete_fields if field.editable and field.name not in ITS_OWN
    ]
    copy = Round(title=title, slug=slug, **{name: getattr(original, name) for name in names})
    try:
        copy.full_clean()
    except ValidationError as error:
        raise Refusal(" ".join(error.messages)) from error
    if original.logo and original.logo.storage.exists(original.logo.name):
        with original.logo.open() as logo:  # a file of its own, since replacing a logo deletes it
            copy.logo = ContentFile(logo.read(), name=pictures.new_name())
    with pictures.replacing(copy, "logo"):
        copy.save()
    Topic.objects.bulk_create(Topic(round=copy, name=topic.name) for topic in original.topics.all())
    log.record(copy, by, f"Added the round, as a copy of “{original}”.")
    copied.send(Round, original=original, copy=copy, by=by)
    return copy
