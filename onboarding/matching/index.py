"""Which proposals a phrase matches."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .documents import Document
from .lexicon import lexicon_for, split_words
from .words import WordIndex


class Index:
    def __init__(
        self,
        documents: Sequence[Document],
        language: str,
        *,
        embedder: object | None = None,
        vectors: NDArray[np.float32] | None = None,
    ) -> None:
        self._ids = [document.id for document in documents]
        self._words = WordIndex(documents, lexicon_for(language))
        self._named: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for document in documents:
            for name in {tuple(split_words(name)) for name in (*document.topics, document.district)} - {()}:
                self._named[name].append(document.id)

    def match(self, phrase: str, synonyms: Sequence[str] = ()) -> list[int]:
        if named := self._named.get(tuple(split_words(phrase))):
            return list(named)
        scores = np.max([self._words.scores(text) for text in (phrase, *synonyms)], axis=0)
        return [self._ids[row] for row in np.argsort(-scores, kind="stable") if scores[row] >= 0.6]
