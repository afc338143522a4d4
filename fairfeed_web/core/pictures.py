"""Uploaded pictures are re-encoded: that makes them small enough for phones and drops their metadata."""

import io
import struct
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import models, transaction
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MAX_BYTES = 10_000_000
MAX_PIXELS = 50_000_000
LONGEST_SIDE = 1200
# Pillow raises each of these for one kind of damage or another.
_UNREADABLE = (OSError, ValueError, SyntaxError, TypeError, struct.error)

_decoding = threading.Lock()  # a small file can unpack to 200 MB, so a process takes one at a time


def prepare(
    upload: IO[bytes], longest_side: int = LONGEST_SIDE, *, unpacked: int = MAX_PIXELS
) -> ContentFile:
    """A JPEG is scaled as it is read. Any other picture is unpacked whole, up to this many pixels."""
    if upload.seek(0, io.SEEK_END) > MAX_BYTES:
        raise ValidationError(too_heavy())
    upload.seek(0)
    encoded = io.BytesIO()
    try:
        with Image.open(upload, formats=["JPEG", "PNG", "WEBP", "GIF"]) as image:
            most = MAX_PIXELS if image.format in ("JPEG", "MPO") else unpacked
            if image.width * image.height > most:
                raise ValidationError(_too_wide(most))
            with _decoding:
                shown = _in_shades(_in_eight_bits(image))
                shown.thumbnail((longest_side, longest_side))
            ImageOps.exif_transpose(shown).convert("RGBA").save(encoded, "WEBP", quality=80)
    except Image.DecompressionBombError as error:
        raise ValidationError(_too_wide()) from error
    except _UNREADABLE as error:
        raise ValidationError(_("This is not a readable JPEG, PNG, WebP or GIF picture.")) from error
    return ContentFile(encoded.getvalue(), name=new_name())


def too_heavy() -> str:
    return _("A picture can be at most %(max_bytes)s MB.") % {"max_bytes": MAX_BYTES // 1_000_000}


def _too_wide(most: int = MAX_PIXELS) -> str:
    return _("A picture can have at most %(max_pixels)s megapixels.") % {"max_pixels": most // 1_000_000}


def new_name() -> str:
    return f"{uuid.uuid4().hex}.webp"


@contextmanager
def replacing(row: models.Model, field: str) -> Iterator[None]:
    """Around a save: the old file goes once it has been committed, and the new one if it fails."""
    old = type(row)._default_manager.filter(pk=row.pk).values_list(field, flat=True).first()
    try:
        yield
    except BaseException:
        if (new := getattr(row, field).name) and new != old:
            default_storage.delete(new)
        raise
    if old and old != getattr(row, field).name:
        discard(old)


def discard(name: str) -> None:
    transaction.on_commit(lambda: default_storage.delete(name))


def _in_shades(image: Image.Image) -> Image.Image:
    """Pillow scales a palette, or black and white, by dropping pixels. And one transparent colour cannot be blended."""
    if "transparency" in image.info or image.mode == "P":
        return image.convert("RGBA")
    return image.convert("L") if image.mode == "1" else image


def _in_eight_bits(image: Image.Image) -> Image.Image:
    """Pillow would clip 16-bit grey, and so turn it white."""
    if not image.mode.startswith("I"):
        return image
    grey = image.convert("I").point(lambda level: level / 257).convert("L")
    grey.info.pop("transparency", None)  # it names a 16-bit level
    return grey
