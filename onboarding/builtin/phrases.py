"""Joins the words that name something into phrases, and leaves the cues standing between them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from onboarding.builtin.lexicon import Role
from onboarding.builtin.words import NAMING, SENTENCE_ENDS, Word, as_typed
from onboarding.signals import MAX_PHRASE_LENGTH

JOINTS = {Role.AND, Role.OR, Role.COMMA, Role.COLON, Role.REASON, Role.BUT, *SENTENCE_ENDS}

_MAX_WORDS = 7
_IN_A_PHRASE = {*NAMING, Role.LINK, Role.NAME}
_PREDICATES = {Role.FAULT, Role.QUALITY, Role.BETTER}
_BEFORE_A_PREDICATE = {Role.BE, Role.NOT, Role.FILLER, Role.LINK}


@dataclass(eq=False)
class Passage:
    """Her words from one mark or conjunction to the next."""

    sentence: int = 0
    words: list[Word] = field(default_factory=list)
    text: list["Passage"] = field(default_factory=list, repr=False)  # all of her passages

    @property
    def length(self) -> int:
        return sum(len(word.text.split()) for word in self.words if word.role not in JOINTS)

    @property
    def whole_sentence(self) -> list[Word]:
        return [word for passage in self.text if passage.sentence == self.sentence for word in passage.words]


@dataclass(frozen=True)
class Phrase:
    text: str
    is_grievance: bool  # names something wrong: "litter", "broken benches"
    is_complaint: bool  # says that something is wrong: "streets are not safe"
    is_improvement: bool  # "safer streets"
    is_person: bool
    is_bare_word: bool  # one word that shows no sign of being a noun
    words: list[Word] = field(default_factory=list, compare=False)
    passage: Passage = field(default_factory=Passage, compare=False)


def join_phrases(words: list[Word]) -> list[Phrase | Role]:
    _drop_her_description(words)
    predicates = _attach_predicates(words)
    parts: list[Phrase | Role] = []
    for passage in _passages(words):
        for inside, stretch in groupby(passage.words, key=lambda word: word.role in _IN_A_PHRASE):
            if inside:
                parts += (_phrase(piece, predicates, passage) for piece in _pieces(list(stretch)))
            else:
                parts += (word.role for word in stretch if word.role != Role.FILLER)
    return parts


def _passages(words: list[Word]) -> list[Passage]:
    """Each ends with its joint."""
    passages: list[Passage] = []
    passages.append(Passage(text=passages))
    for word in words:
        passages[-1].words.append(word)
        if word.role in JOINTS:
            passages.append(Passage(passages[-1].sentence + (word.role in SENTENCE_ENDS), text=passages))
    return passages


def _drop_her_description(words: list[Word]) -> None:
    """In "as a parent playgrounds matter" no comma shows where the description ends."""
    describing = False
    for word in words:
        if describing and word.role == Role.PERSON:
            word.role = Role.FILLER
        describing = word.role == Role.SELF or (
            describing and word.role in (Role.FILLER, Role.LINK, Role.VAGUE)
        )


def _attach_predicates(words: list[Word]) -> set[int]:
    """Keep "streets are not safe" in one piece. Returns the ids of such last words."""
    predicates = set()
    gap: list[Word] = []
    for word, following in zip(words, [*words[1:], None], strict=False):
        describes_next = following is not None and following.role in NAMING
        if (
            word.role in _PREDICATES
            and not describes_next
            and any(w.role in (Role.BE, Role.NOT) for w in gap)
        ):
            predicates.add(id(word))
            for between in gap:
                between.role = Role.LINK
        if word.role in _BEFORE_A_PREDICATE:
            gap.append(word)
        else:
            gap = []
    return predicates


def _runs(words: list[Word]) -> Iterator[tuple[list[Word], list[Word]]]:
    """Each run of naming words, with the links that lead to it."""
    links: list[Word] = []
    run: list[Word] = []
    for word in words:
        is_link = word.role == Role.LINK
        starts_anew = bool(run) and run[-1].ends_phrase and word.role not in {Role.VAGUE, *_PREDICATES}
        starts_anew |= bool(run) and Role.NAME in (word.role, run[-1].role)
        if run and (is_link or starts_anew or len(run) == _MAX_WORDS):
            yield links, run
            links, run = [], []
        (links if is_link else run).append(word)
    if run:
        yield links, run


def _pieces(words: list[Word]) -> Iterator[list[Word]]:
    """Link runs while the phrase stays short, and leave vague runs off both ends."""
    piece: list[Word] = []
    pending: list[Word] = []
    for links, run in _runs(words):
        if all(word.role == Role.VAGUE for word in run):
            pending += links + run
            continue
        joins = piece and links and Role.NAME not in (piece[0].role, run[0].role)
        if joins and len(piece) + len(pending) + len(links) + len(run) <= _MAX_WORDS:
            piece += pending + links + run
        else:
            if piece:
                yield piece
            piece = run
        pending = []
    if piece:
        yield piece


def _phrase(words: list[Word], predicates: set[int], passage: Passage) -> Phrase:
    text = as_typed(words)
    roles = [word.role for word in words]
    head = roles[: roles.index(Role.LINK)] if Role.LINK in roles else roles
    telling = [role for role in head if role != Role.VAGUE]
    return Phrase(
        text=text[:MAX_PHRASE_LENGTH].rstrip(" -"),
        is_grievance=Role.NUISANCE in (telling[-1], telling[-(not words[0].noun_first)])
        or Role.FAULT in head,
        is_complaint=any(id(word) in predicates for word in words),
        is_improvement=roles[0] == Role.BETTER,
        is_person=set(roles) <= {Role.PERSON, Role.VAGUE, Role.LINK},
        is_bare_word=roles == [Role.THING] and text.islower() and not words[0].ends_phrase,
        words=words,
        passage=passage,
    )
