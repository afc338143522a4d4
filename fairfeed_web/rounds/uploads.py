"""A proposal file between its upload and its import. It may name authors, so it is private and short-lived.

It is encrypted with its token, which only the clerk's page holds. So the data folder never has its text.
"""

import hashlib
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.conf import settings
from django.core.files import File

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.rounds.models import Round

KEPT_FOR = 86_400  # seconds
TOKEN = re.compile(r"[0-9a-f]{32}")
NONCE = bytes(12)  # each key encrypts one file
GONE = say_lazy("That upload is no longer here: it was imported already, cancelled, or more than a day old.")


def keep(round: Round, upload: File) -> str:
    token = secrets.token_hex(16)
    _folder().mkdir(mode=0o700, exist_ok=True)
    _path(round, token).write_bytes(_cipher(token).encrypt(NONCE, b"".join(upload.chunks()), None))
    return token


def read(round: Round, token: str) -> bytes:
    try:
        data = _path(round, token).read_bytes()
        return _cipher(token).decrypt(NONCE, data, None)
    except (FileNotFoundError, InvalidTag):
        with suppress(FileNotFoundError):
            return _plain_path(round, token).read_bytes()
        raise Refusal(GONE) from None


def discard(round: Round, token: str) -> None:
    for path in (_path(round, token), _plain_path(round, token)):
        path.unlink(missing_ok=True)


def discard_all(round: Round) -> None:
    for path in _folder().glob(f"{round.pk}-*"):
        path.unlink(missing_ok=True)


def discard_old() -> None:
    for path in _folder().glob("*"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < time.time() - KEPT_FOR:
                path.unlink()


def _cipher(token: str) -> AESGCM:
    return AESGCM(bytes.fromhex(token))


def _folder() -> Path:
    return Path(settings.DATA_DIR) / "imports"


def _path(round: Round, token: str) -> Path:
    if not TOKEN.fullmatch(token):
        raise Refusal(GONE)
    return _folder() / f"{round.pk}-{hashlib.sha256(token.encode()).hexdigest()}"


def _plain_path(round: Round, token: str) -> Path:
    """Where earlier releases kept it, unencrypted."""
    return _path(round, token).with_name(f"{round.pk}-{token}")
