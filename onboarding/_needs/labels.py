"""What a want's chip says: her phrase if that is clean, else the remedy's name, else her words with a choice."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from onboarding._needs import table
from onboarding._needs.refusals import Embed
from onboarding.matching.lexicon import WORD
from onboarding.signals import MAX_PHRASE_LENGTH, Signal, Stance

TELLING = 0.65  # the cosine with her words at which a phrase stands for them
FITTING = 0.5  # the same, where no remedy is clear
CLEAR, CERTAIN = 0.6, 0.85  # the share at which a remedy names her need; the second if the round lacks it
OFFERED, RIVAL = 0.02, 0.05  # the share at which it is offered; the second beside a named one
ANSWERED, THINKABLE = 0.39, 0.3  # the strength that it needs to be named, and to be offered
CONSIDERED, MOST_OFFERED = 8, 3


def spelled_out(text: str) -> str:
    """The embedder knows "soccer ball" and "ławki", but not the emoji, nor "lawki"."""
    text = WORD.sub(lambda word: table.accented().get(word[0].lower(), word[0]), text)
    names = (f" {unicodedata.name(c, '').lower()} " if unicodedata.category(c) == "So" else c for c in text)
    return " ".join("".join(names).split())


@dataclass(frozen=True)
class Labeller:
    language: str
    embed: Embed
    at_hand: Collection[int] | None  # a remedy that the round has no proposal for is not worth a tap

    def __call__(self, words: str, phrases: Sequence[str] = ()) -> Signal:
        """A want for her `words`. `phrases` are those in them that the grammar would vouch for."""
        vectors = self.embed([spelled_out(text) for text in (words, *phrases)])
        cosines = vectors[1:] @ vectors[0]
        if cosines.max(initial=0) >= TELLING and (
            len(phrases[cosines.argmax()].split()) > 1 or len(words.split()) <= 3
        ):
            return Signal(phrases[cosines.argmax()], Stance.WANT, context=words)
        [answers] = table.load().answers([spelled_out(words)], vectors[:1])
        likeliest = answers.likeliest(CONSIDERED) if answers.strength >= THINKABLE else {}
        offered = [row for row, share in likeliest.items() if share >= OFFERED and self._has(row)]
        best = next(iter(likeliest), 0)
        if likeliest.get(best, 0) >= (CLEAR if self._has(best) else CERTAIN) and answers.strength >= ANSWERED:
            phrase, offered = (
                self._name(best),
                [row for row in offered if row != best and likeliest[row] >= RIVAL],
            )
        elif phrases and cosines.max() >= (FITTING if " " in phrases[cosines.argmax()] else TELLING):
            phrase, offered = phrases[cosines.argmax()], []
        else:
            phrase = opening_of(words)
            offered += [row for row in likeliest if row not in offered and self._has(row)][
                : 2 - len(offered[:2])
            ]
        return Signal(
            phrase, Stance.WANT, context=words, alternatives=tuple(map(self._name, offered[:MOST_OFFERED]))
        )

    def _has(self, row: int) -> bool:
        return self.at_hand is None or row in self.at_hand

    def _name(self, row: int) -> str:
        return table.remedies()[row].name_in(self.language)


def opening_of(words: str) -> str:
    """Her words as a phrase. Matching knows such a phrase, and reads the context in its place."""
    if len(words) <= MAX_PHRASE_LENGTH:
        return words
    return words[: MAX_PHRASE_LENGTH // 2].rsplit(" ", 1)[0] + "…"
