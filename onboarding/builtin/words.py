"""Finds the text's language and gives each word, or fixed expression, its role."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from onboarding.builtin.lexicon import Entry, Lexicon, Pair, Role, fold, lexicons

NAMING = {Role.THING, Role.VAGUE, Role.PERSON, Role.NUISANCE, Role.FAULT, Role.QUALITY, Role.BETTER}
SENTENCE_ENDS = {Role.STOP, Role.QUESTION, Role.LINE}

_BEFORE_A_NEW_THING = {*SENTENCE_ENDS, Role.COMMA, Role.COLON, Role.AND, Role.OR, Role.BUT, Role.INSTEAD}
_BESIDE_A_VERB = {Role.FILLER, Role.SUBJECT, Role.BE, Role.NOT}
_MARKS = {
    **dict.fromkeys(".!;…。", Role.STOP),
    **dict.fromkeys(",()–—-•*|、،", Role.COMMA),
    **dict.fromkeys("&+/", Role.AND),
    **dict.fromkeys("👎❌🚫⛔🙅🙄🥱😴🤮🤢✖✗✘❎➖", Role.DISMISS),
    **dict.fromkeys("👍✅❤♥💚💙💛😍🥰🙌👏👌💯✔✓➕", Role.PRAISE),
    **dict.fromkeys("😡😠🤬😤", Role.HARM),
    ">": Role.INSTEAD,
    **dict.fromkeys(":=", Role.COLON),
    "?": Role.QUESTION,
    "\n": Role.LINE,
}
_LETTER = r"[\w\u0300-\u036f\u064b-\u065f\u0900-\u0963\u0980-\u0eff]"  # \w lacks the vowel signs
_TOKEN = re.compile(
    rf"(?:[^\W\d]\.){{2,}}|\d+(?:[.,/:]\d+)+|{_LETTER}+(?:['’-]{_LETTER}+)*(?:-(?=[ ,]))?"
    rf"|[{re.escape(''.join(_MARKS))}]"
)
_LINK_OR_ARROW = re.compile(r"(?:https?://|www\.)\S+|[-=]>|^>|</?\w+>", re.MULTILINE)


@dataclass
class Word:
    text: str
    key: str
    role: Role
    ends_phrase: bool = False


def tag_words(text: str, hint: str | None) -> list[Word]:
    tokens = _TOKEN.findall(_LINK_OR_ARROW.sub(".", re.sub("[`‘ʼ]| \u0301", "'", text)))
    readings = {code: list(_look_up(tokens, lexicon)) for code, lexicon in lexicons().items()}
    code = _likeliest(readings, hint)
    words = readings[code]
    _tell_nouns_from_cues(words, lexicons()[code])
    _read_closing_words(words, lexicons()[code])
    if lexicons()[code].capitalises_nouns:
        _drop_small_words(words)
    for pair in lexicons()[code].pairs:
        _complete_pair(words, pair)
    return words


def _likeliest(readings: dict[str, list[Word]], hint: str | None) -> str:
    """The language whose lists know most of the words."""
    hinted = hint[:2].lower() if hint else None
    if hinted and hinted not in readings:
        hinted = "other"

    def evidence(code: str) -> tuple[int, bool, int, bool]:
        words = [word for word in readings[code] if word.key not in lexicons()[code].false_friends]
        known = sum(len(word.key.split()) for word in words if word.role != Role.THING)
        return known, code == hinted, sum(word.ends_phrase for word in words), code == "en"

    return max(readings, key=evidence)


def _spell_out(tokens: list[str], lexicon: Lexicon) -> Iterator[tuple[str, str]]:
    """Pairs of text and key. "don't" gives two keys, the second without text."""
    for token in tokens:
        elided = lexicon.elision.match(token)
        for part in (elided[0], token[elided.end() :]) if elided else (token,):
            key = fold(part)
            is_another_word = part.isalpha() and (key,) in lexicon.roles  # "were" is not "we're"
            first, *others = [key] if is_another_word else lexicon.spellings.get(key, [key])
            yield part, first
            yield from (("", other) for other in others)


def _look_up(tokens: list[str], lexicon: Lexicon) -> Iterator[Word]:
    spelled = list(_spell_out(tokens, lexicon))
    keys = tuple(key for _, key in spelled)
    start = 0
    while start < len(keys):
        entry, length = _longest_entry(keys[start : start + lexicon.longest], lexicon)
        key, end = " ".join(entry), start + length
        role = lexicon.roles.get(entry) or _unlisted_role(key, lexicon)
        text = " ".join(text for text, _ in spelled[start:end] if text)
        yield Word(text, key, role, role in NAMING and bool(lexicon.ends_phrase.fullmatch(key)))
        start = end


def _longest_entry(keys: Entry, lexicon: Lexicon) -> tuple[Entry, int]:
    """The entry that the keys begin with, and how many it covers: "a total waste" is "a waste"."""
    found, bare = (keys[:1], 1), keys[:1]
    for length, key in enumerate(keys[1:], start=2):
        if keys[:length] in lexicon.roles:
            found = keys[:length], length
        if key not in lexicon.asides:
            bare += (key,)
            if found[1] < length and bare in lexicon.roles:
                found = bare, length
    return found


def _unlisted_role(key: str, lexicon: Lexicon) -> Role:
    if key in _MARKS:
        return _MARKS[key]
    if not any(map(str.isalpha, key)):
        return Role.VAGUE
    return Role.NUISANCE if lexicon.nuisance.fullmatch(key) else Role.THING


def _tell_nouns_from_cues(words: list[Word], lexicon: Lexicon) -> None:
    """The word "stop" is a cue in "stop the festivals" but not in "bus stop"."""
    for before, word in pairwise(words):
        if word.key in lexicon.also_nouns and before.role in NAMING and not before.ends_phrase:
            word.role = Role.THING
        elif word.key in lexicon.before_examples and before.role in NAMING - {Role.PERSON}:
            word.role = Role.OR


def _read_closing_words(words: list[Word], lexicon: Lexicon) -> None:
    """The word "last" is a verdict in "art comes a distant last" but not in "last year"."""
    for word, after in zip(words, [*words[1:], None], strict=False):
        if after is None or after.role in {*SENTENCE_ENDS, Role.COMMA, Role.COLON}:
            word.role = lexicon.closing.get(word.key, word.role)


def _drop_small_words(words: list[Word]) -> None:
    """In "Von Hochhäusern will ich nichts wissen" the last word must not take the negation."""
    # Phones capitalise the start of a sentence, so only a capital elsewhere shows her habit.
    if not any(_is_noun(word) and before.role not in SENTENCE_ENDS for before, word in pairwise(words)):
        return
    follows_noun = False
    for before, word, after in zip(words, words[1:], [*words[2:], None], strict=False):
        follows_noun = _is_noun(before) or (follows_noun and before.role not in _BEFORE_A_NEW_THING)
        may_name = word.ends_phrase or before.role == Role.LINK or (after and after.role in NAMING)
        is_verb = follows_noun or before.role in _BESIDE_A_VERB or (after and after.role in _BESIDE_A_VERB)
        if is_verb and word.role == Role.THING and word.text.islower() and not may_name:
            word.role = Role.FILLER


def _is_noun(word: Word) -> bool:
    return word.role == Role.THING and word.text.istitle()


def _complete_pair(words: list[Word], pair: Pair) -> None:
    opener, named = None, False
    for word in words:
        if word.role in SENTENCE_ENDS or (word.role in _BEFORE_A_NEW_THING and not pair.needs_thing):
            opener, named = None, False
        elif opener and (named or not pair.needs_thing) and word.key in pair.second:
            word.role, opener.role = pair.role, pair.first_role or opener.role
            opener, named = None, False
        elif word.key in pair.first:
            opener = word
        elif word.role in NAMING and opener:
            named = True
