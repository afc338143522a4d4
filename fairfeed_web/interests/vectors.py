"""Embeddings, stored under a hash of their text. An edited proposal simply has a text that is not stored yet."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from django.conf import settings

from fairfeed_web.interests.models import Vector
from onboarding._needs.reader import CLEAN
from onboarding.matching import Embedder, EmbeddingFailure, EndpointEmbedder, LocalEmbedder
from onboarding.matching.embedders import Vectors
from onboarding.signals import MAX_PHRASE_LENGTH


class NotStored(EmbeddingFailure):
    def __init__(self, texts: list[str]) -> None:
        super().__init__(f"{len(texts)} texts have not been embedded yet.")
        self.texts = texts


def embedder(*, timeout: float | None = None) -> Embedder | None:
    if not settings.EMBEDDINGS:
        return None
    if not settings.EMBEDDING_MODEL:
        return LocalEmbedder()
    address = settings.OPENAI_BASE_URL, settings.OPENAI_API_KEY
    return _endpoint(settings.EMBEDDING_MODEL, *address, timeout or settings.LLM_DEADLINE)


def leave_the_server() -> bool:
    return bool(settings.EMBEDDINGS and settings.EMBEDDING_MODEL)


@lru_cache(maxsize=2)
def _endpoint(model: str, url: str, key: str, timeout: float) -> EndpointEmbedder:
    return EndpointEmbedder(model, base_url=url or None, api_key=key or "unused", timeout=timeout)


class Store:
    """One round's vectors in one embedder's space. It is an `Embedder` itself, but one that only looks up."""

    def __init__(self, round_id: int, name: str) -> None:
        self.round_id, self.name = round_id, name

    def embed(self, texts: Sequence[str]) -> Vectors:
        found = self.find(texts)
        if missing := [text for text in texts if text not in found]:
            raise NotStored(missing)
        return np.array([found[text] for text in texts])

    def find(self, texts: Sequence[str]) -> dict[str, Vectors]:
        keys = {self.key(text): text for text in texts}
        listed = list(keys)
        found: dict[str, Vectors] = {}
        for start in range(0, len(listed), 500):
            rows = Vector.objects.filter(round=self.round_id, key__in=listed[start : start + 500])
            found |= {keys[key]: np.frombuffer(data, "<f4") for key, data in rows.values_list("key", "data")}
        return found

    def missing(self, texts: Iterable[str]) -> list[str]:
        stored = set(Vector.objects.filter(round=self.round_id).values_list("key", flat=True))
        return [text for text in dict.fromkeys(texts) if self.key(text) not in stored]

    def add(self, texts: Sequence[str], rows: Vectors, citizen_id: int | None = None) -> None:
        """A text of hers that is longer than a phrase could tell who she is, so its vector goes with her."""
        vectors = [
            Vector(
                round_id=self.round_id,
                key=self.key(text),
                data=row.astype("<f4").tobytes(),
                citizen_id=citizen_id if len(text) > MAX_PHRASE_LENGTH or len(text.split()) > CLEAN else None,
            )
            for text, row in zip(texts, rows, strict=True)
        ]
        Vector.objects.bulk_create(vectors, ignore_conflicts=True)

    def key(self, text: str) -> str:
        return hashlib.sha256(f"{self.name}\n{text}".encode(errors="replace")).hexdigest()[:32]
