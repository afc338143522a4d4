"""Whether a proposal brings a thing or reduces it. Whoever would avoid cars should see the car-free square."""

import re
from collections.abc import Iterator
from enum import Enum, auto

from .documents import MAX_TEXT_LENGTH, Document
from .lexicon import Lexicon, split_words, without_accents
from .words import SHORTEST_COMPOUND_PART

REACH = 4  # words between "close" and "cars"

_CLAUSE = re.compile(r"[^.,;:!?\n]+")


class Effect(Enum):
    BRINGS = auto()
    REDUCES = auto()
    UNCLEAR = auto()


def effect_on(subject: str, document: Document, lexicon: Lexicon) -> Effect:
    """The title decides. A description says too much in passing to show more than a doubt."""
    things = _stems_for(subject, lexicon)
    if in_title := list(_reductions(document.title, things, lexicon)):
        return Effect.REDUCES if any(in_title) else Effect.BRINGS
    reduces_something = not (lexicon.reducing_before | lexicon.reducing_after).isdisjoint(
        map(lexicon.stem, split_words(document.title)[:2])
    )
    in_description = _reductions(document.description[:MAX_TEXT_LENGTH], things, lexicon)
    return Effect.UNCLEAR if reduces_something or any(in_description) else Effect.BRINGS


def effect_on_the_very_thing(subject: str, document: Document, lexicon: Lexicon) -> Effect:
    """Stricter: the title names all of the thing, and its word for reducing is not spent on something else."""
    if (effect := effect_on(subject, document, lexicon)) != Effect.REDUCES:
        return effect
    things, stems = _stems_for(subject, lexicon), set(lexicon.term(document.title))
    if lexicon.compounds:  # there a thing is one word, so no noun can stand before it as in "Frills Dog Park"
        return effect
    title = _without_names(document.title)
    parts = [_stems_for(word, lexicon) for word in split_words(subject)] if len(things) > 1 else []
    is_whole = all(part & stems for part in parts if part)
    if any(_reductions(title, things, lexicon, directly=True)):
        return Effect.REDUCES if is_whole else Effect.UNCLEAR
    # "No Frills Dog Park" brings one, and "Reduce Street Parking" does not: only the description tells.
    described = list(_reductions(document.description[:MAX_TEXT_LENGTH], things, lexicon))
    return Effect.BRINGS if described and not any(described) else Effect.UNCLEAR


def _without_names(title: str) -> str:
    """ "Close School Lane to cars" closes it to cars. Capitals show a name only beside a long word without one."""
    first, *others = title.split()
    has_names = any(word.islower() and len(word) > 3 for word in others)
    return " ".join([first, *(word for word in others if not (has_names and word.istitle()))])


def _stems_for(subject: str, lexicon: Lexicon) -> set[str]:
    whole = lexicon.term(subject)
    terms = [whole] if whole in lexicon.families else [(stem,) for stem in whole]
    relatives = {relative for term in terms for relative in lexicon.families.get(term, {term})}
    return {relative[0] for relative in relatives} - lexicon.qualifiers


def _reductions(text: str, things: set[str], lexicon: Lexicon, *, directly: bool = False) -> Iterator[bool]:
    """For each time that the text names one of the things, whether it is to be reduced."""
    for clause in _CLAUSE.findall(text):
        words = [without_accents(word) for word in split_words(clause)]
        stems = [lexicon.stem(word) for word in words]
        since = 0  # in "swap parking for a cycle track" the cue is spent on the parking
        for place, (word, stem) in enumerate(zip(words, stems, strict=True)):
            parts = [
                t for t in things if lexicon.compounds and len(t) >= SHORTEST_COMPOUND_PART and t in word
            ]
            if stem in things or parts:
                before, after = stems[max(since, place - REACH) : place], stems[place + 1 :]
                if directly:
                    passed = lexicon.qualifiers | things | set(map(lexicon.stem, lexicon.filler))
                    before = [
                        other for other in before if other in lexicon.reducing_before or other not in passed
                    ][-1:]
                after = after if lexicon.compounds else after[:1]  # those languages put the verb last
                yield (
                    not lexicon.reducing_before.isdisjoint(before)
                    or not lexicon.reducing_after.isdisjoint(after[:REACH])
                    or any(stem.endswith(cue) for cue in lexicon.reducing_after if parts)  # "autofrei"
                )
            elif word in lexicon.in_exchange:
                since = place
