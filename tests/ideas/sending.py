"""Opening the stage and sending ideas, for any test that needs some."""

import io

from PIL import Image

from fairfeed_web.ideas import drafts, reviewing, sending
from fairfeed_web.ideas.drafts import Draft
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds import phases, stages
from tests import factories

ORIENTATION, GPS, MAKE = 0x0112, 0x8825, 0x010F


def round_for_ideas(slug="town", size=0, **settings):
    round = factories.make_round(slug, size, opens_at=None, **settings)
    stages.open_now(round, IDEAS, by="clerk")
    return round


def send(round, title="Benches by the river", *, citizen=None, **fields):
    """From a new guest, unless a `citizen` is given."""
    return sending.send(citizen or factories.make_citizen(round), Draft(title, **fields))


def accepted(round, *arguments, **fields):
    idea = send(round, *arguments, **fields)
    reviewing.accept(round, [idea], by="clerk")
    return fresh(idea)


def declined(round, *arguments, reason="The river is not ours.", **fields):
    idea = send(round, *arguments, **fields)
    reviewing.decline(round, [idea], reason, by="clerk")
    return fresh(idea)


def open_the_rating(round):
    stages.close_now(round, IDEAS, by="clerk")
    phases.open_now(round, by="clerk")


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def photo(size=(60, 40), padding=0):
    """As a phone that was held upright stores it: on its side, with the place. `padding` bytes make it heavy."""
    exif = Image.Exif()
    exif[ORIENTATION], exif[MAKE] = 6, "Phonemaker"
    exif.get_ifd(GPS).update({1: "N", 2: (48.0, 8.0, 13.0)})
    file = io.BytesIO()
    Image.linear_gradient("L").resize(size).convert("RGB").save(file, "JPEG", exif=exif)
    file.write(bytes(padding))
    file.name = "photo.jpg"
    file.seek(0)
    return file


def picture():
    return drafts.encoded(photo())
