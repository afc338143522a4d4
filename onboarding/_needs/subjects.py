"""Parts her words into subjects. The grammar says where a cut is possible, and meaning whether to make it."""

from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from onboarding._needs import table
from onboarding._needs.refusals import Embed
from onboarding.builtin.lexicon import Role
from onboarding.builtin.mentions import Mention
from onboarding.builtin.phrases import JOINTS, Passage
from onboarding.builtin.words import as_typed

MOST_PASSAGES = 6  # in a longer text, only whole sentences are weighed
MOST_PIECES = 12
STANDS_ALONE = 0.53  # how well a remedy must answer a piece for that to be a subject of its own
ASKED, BARE, OWN_SENTENCE = 0.08, 0.12, 0.04  # what adds to that
FEW = 6  # words
ALIKE = 0.3  # two pieces that are this close, in themselves and in their remedies, are about one thing


@dataclass(eq=False)
class Subject:
    passages: list[Passage]
    mentions: list[Mention] = field(default_factory=list)

    @property
    def text(self) -> str:
        words = [word for passage in self.passages for word in passage.words]
        while words and words[-1].role in JOINTS and words[-1].text not in ".!?":
            words.pop()
        return as_typed(words).lstrip(".,;:!? ")


def parted(
    passages: list[Passage], mentions: list[Mention], items: set[Passage], embed: Embed
) -> list[Subject]:
    """Each of `passages` goes to one subject. `items` are those that a plain list gives, which never merge."""
    pieces = _pieces(passages, by_sentence=len(passages) > MOST_PASSAGES and not items)
    for piece in pieces:
        piece.mentions = [mention for mention in mentions if mention.passage in piece.passages]
    naming = [piece for piece in pieces if piece.mentions]
    heads = [piece for piece in naming if piece.passages[0] in items]
    if not heads and len(naming) > 1:
        heads = _heads(naming[:MOST_PIECES], embed)

    subjects = {head: Subject([]) for head in heads or pieces[:1]}
    owner = next(iter(subjects), None)
    for piece in pieces:
        beside = [head for head in subjects if head.passages[0].sentence == piece.passages[0].sentence]
        owner = piece if piece in subjects else beside[0] if beside and owner not in beside else owner
        assert owner is not None
        subjects[owner].passages += piece.passages
        subjects[owner].mentions += piece.mentions
    return list(subjects.values())


def _pieces(passages: list[Passage], *, by_sentence: bool) -> list[Subject]:
    runs = groupby(passages, lambda passage: passage.sentence if by_sentence else passage)
    return [Subject(list(run)) for _, run in runs]


def _heads(pieces: list[Subject], embed: Embed) -> list[Subject]:
    """The pieces that ask for different remedies, in her order."""
    vectors = embed(texts := [piece.text for piece in pieces])
    answers = table.load().answers(texts, vectors)
    remedies = np.array([answer.vector for answer in answers])
    alike = (vectors @ vectors.T + remedies @ remedies.T) / 2 >= ALIKE
    sentences = [piece.passages[0].sentence for piece in pieces]
    weights = [
        answer.strength
        + ASKED * any(mention.is_asked_for for mention in piece.mentions)
        + BARE * _names_a_thing(piece)
        + OWN_SENTENCE * (sentences.count(sentence) == 1)
        for piece, answer, sentence in zip(pieces, answers, sentences, strict=True)
    ]
    heads: list[int] = []
    for number in np.argsort(weights)[::-1]:
        if weights[number] >= STANDS_ALONE and not alike[number, heads].any():
            heads.append(number)
    return [pieces[number] for number in sorted(heads)]


def _names_a_thing(piece: Subject) -> bool:
    """As "a toilet nearby" does. A piece with a speaker or a verb more often tells part of a story."""
    words = [word for passage in piece.passages for word in passage.words]
    tells = any(
        word.role in (Role.SUBJECT, Role.SELF, Role.BE, Role.HAVE, Role.NO, Role.NOT) for word in words
    )
    is_brief = sum(passage.length for passage in piece.passages[0].text) <= 3 * FEW
    return is_brief and len(words) <= FEW and not tells
