"""Uploaded pictures are re-encoded: that makes them small enough for phones and drops their metadata."""

import io
import uuid
from typing import IO

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from PIL import Image, ImageOps

MAX_BYTES = 10_000_000
MAX_PIXELS = 50_000_000
LONGEST_SIDE = 1200


def prepare(upload: IO[bytes]) -> ContentFile:
    if upload.seek(0, io.SEEK_END) > MAX_BYTES:
        raise ValidationError(f"A picture can be at most {MAX_BYTES // 1_000_000} MB.")
    upload.seek(0)
    encoded = io.BytesIO()
    try:
        with Image.open(upload, formats=["JPEG", "PNG", "WEBP", "GIF"]) as image:
            if image.width * image.height > MAX_PIXELS:
                raise ValidationError(f"A picture can have at most {MAX_PIXELS // 1_000_000} megapixels.")
            image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
            ImageOps.exif_transpose(image).convert("RGBA").save(encoded, "WEBP", quality=80)
    except (OSError, Image.DecompressionBombError) as error:
        raise ValidationError("This is not a readable JPEG, PNG, WebP or GIF picture.") from error
    return ContentFile(encoded.getvalue(), name=f"{uuid.uuid4().hex}.webp")
