"""A round in memory, for the benchmarks that measure what citizens get to see."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import ClassVar

import numpy as np

from fairfeed_web.feed._wishes import wishes_of
from onboarding import builtin
from onboarding._needs import reader, wishes
from onboarding._needs.index import NeedsIndex
from onboarding.matching import Document, Index, LocalEmbedder, embedding_text, grades
from onboarding.signals import Signal, Stance
from ranking import gate
from ranking.feeds import FeedRule, Standing, Weights
from ranking.order import Candidates, rank

SUPPORT_RATE, REJECT_RATE = 0.3, 0.1  # of the earlier citizens, whatever the proposal


class Town:
    """A round without the site: the same reader, matching and ranking, with the chips confirmed as read.

    With `by_needs=False` it is a round that opened before the table of needs, and has kept its order.
    """

    def __init__(self, documents: list[Document], language: str, *, by_needs: bool = True) -> None:
        self.embedder, self.ids = Remembering(), np.array([document.id for document in documents])
        self.documents = documents
        self.places, self.by_needs = {pk: n for n, pk in enumerate(self.ids.tolist())}, by_needs
        self.vectors = self.embedder.embed([embedding_text(document) for document in documents])
        kind = NeedsIndex if by_needs else Index
        self.index = kind(documents, language, embedder=self.embedder, vectors=self.vectors)
        self.vocabulary = replace(self.index.vocabulary, embed=self.embedder.embed)
        self.fit, self.read = cache(self.index.fit), cache(self._read)
        self.overall = cache(self.index.overall)
        self.rule, self.standing = FeedRule.FAIRFEED, Standing(*np.zeros((5, len(self.ids)), np.int64))

    def _read(self, text: str, hint: str = "") -> list[Signal]:
        if not self.by_needs:
            return builtin.understand(text, [hint], self.vocabulary).signals
        return self.asking(
            reader.understand(
                text, [hint], self.vocabulary, embed=self.embedder.embed, at_hand=self.index.at_hand
            ).signals
        )

    def asking(self, signals: list[Signal]) -> list[Signal]:
        return wishes.with_questions(signals, [self.fit(signal) for signal in signals])

    def avoided(self, signals: list[Signal]) -> list[int]:
        return [pk for s in signals if s.stance == Stance.AVOID for pk in self.fit(s).matches]

    def asked(self, signals: list[Signal]) -> wishes.Asked:
        fits, overall = (
            list(map(self.fit, signals)),
            self.overall(tuple(s for s in signals if s.stance == Stance.WANT)),
        )
        if self.by_needs:
            return wishes.asked_by(signals, fits, overall, set())
        return wishes.Asked(grades([(s.phrase, self.fit(s)) for s in signals], overall), [], set(), set())

    def feed(self, signals: list[Signal], seed: int = 0, count: int = 0) -> list[int]:
        """Her first `count` cards, or all, less those drawn by lot. Those reserved for the least seen stay."""
        asked = self.asked(signals)
        wanted = np.array([asked.wanted[pk].value if pk in asked.wanted else 0.0 for pk in self.ids])
        candidates = Candidates(self.ids, wanted, np.isin(self.ids, self.avoided(signals)), self.ids < 0)
        hers = wishes_of(asked, self.places, is_first_batch=True) if self.by_needs else None
        ranked = rank(
            self.rule,
            candidates,
            self.standing,
            Weights(),
            seed=seed,
            count=count or len(self.ids),
            wishes=hers,
        )
        return [int(self.ids[p]) for p, draw in zip(ranked.places, ranked.draws, strict=True) if draw is None]

    def half_over(self, rule: FeedRule, topics: np.ndarray, citizens: int, seed: int = 0) -> None:
        """Earlier citizens come by a link, some links far more often, want its topic and rate about ten cards."""
        dice, size = np.random.default_rng(seed), len(self.ids)
        self.rule, self.standing = rule, Standing(*np.zeros((5, size), np.int64))
        reach = dice.pareto(1.5, size) + 1
        for entry in dice.choice(size, citizens, p=reach / reach.sum()):
            candidates = Candidates(
                self.ids, topics == topics[entry], self.ids < 0, self.ids == self.ids[entry]
            )
            count, lot = min(dice.geometric(0.1), 50), int(dice.integers(2**53))
            cards = rank(rule, candidates, self.standing, Weights(), seed=lot, count=count).places
            self.standing.exposure[[entry, *cards]] += 1
            supports, rejects = 1, 0
            for place, mood in zip(cards, dice.random(len(cards)), strict=True):
                supports += mood < SUPPORT_RATE
                if mood > 1 - REJECT_RATE and gate.holds(supports, rejects + 1):
                    rejects += 1
                    self.standing.rejects[place] += 1

    def nearest(self, text: str) -> list[int]:
        [query] = self.embedder.embed([text])
        return self.ids[np.argsort(-self.vectors @ query)].tolist()


class Remembering(LocalEmbedder):
    """The same texts are read under each preset, so each is embedded once."""

    known: ClassVar[dict[str, np.ndarray]] = {}

    def embed(self, texts: Sequence[str]) -> np.ndarray:
        if new := [text for text in dict.fromkeys(texts) if text not in self.known]:
            self.known.update(zip(new, super().embed(new), strict=True))
        return np.array([self.known[text] for text in texts])
