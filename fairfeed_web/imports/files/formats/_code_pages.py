"""Which old code page a text is in: the one in which its words are spelled as some language spells."""

import re
from collections import Counter
from functools import cache
from itertools import islice, pairwise
from math import log

WESTERN = "de fr es pt it ca nl sv da fi is"
CENTRAL = "pl cs sk hu sl sh ro"
CYRILLIC = "ru uk bg mk"
OTHER_SCRIPTS = (CYRILLIC, "el", "he", "ar fa")
# Each with its languages, and a handicap (in log-likelihood) for being rare.
PAGES = {
    "cp1252": (WESTERN, 0),
    "cp1250": (CENTRAL, 2),
    "cp1251": (CYRILLIC, 1),
    "cp1253": ("el", 3),
    "cp1254": ("tr", 3),
    "cp1255": ("he", 4),
    "cp1256": ("ar fa", 4),
    "cp1257": ("lt lv fi", 4),
    "iso8859-15": (WESTERN, 4),
    "iso8859-2": (CENTRAL, 4),
    "iso8859-5": (CYRILLIC, 7),
    "iso8859-7": ("el", 5),
    "koi8-u": (CYRILLIC, 5),
    "mac-roman": (WESTERN, 4),
    "cp850": (WESTERN, 4),
    "cp852": (CENTRAL, 6),
    "cp866": (CYRILLIC, 5),
}
WORD = re.compile(rb"[A-Za-z\x80-\xff]{1,40}")
WORDS_READ, WORDS_LEARNED = 300, 8_000
SIGNS = "€£§°²³ºª–—‘’“”„«»…•·¿¡№´×½\xa0"
IN_WORDS = "’·´–\xa0"
COMMA_BELOW = str.maketrans("şţ", "șț")  # Romanian's letters, which no old code page has
# German's list spells ß as ss. Estonian has no list, and is close to Finnish.
ALSO_LEARNED = {
    "de": "straße größe groß fuß maßnahme außen spaß schließen ",
    "fi": "või kõik tõsta üle küla mõte ",
}
SIGN, ODD, CAPITAL = -4.0, -14.0, -1.5
GIBBERISH = -5.0  # for each byte


def likeliest(sample: bytes) -> list[tuple[str, float]]:
    """The code pages that give different words, the best first, each with how far it is behind.

    Empty if the text reads as gibberish in all. General detectors need more text than a short list has.
    """
    found = (match[0] for match in WORD.finditer(sample) if not match[0].isascii())
    words = list(islice(dict.fromkeys(found), WORDS_READ))
    has_runs = bool(re.search(rb"[\x80-\xff]{2}", sample))
    readings: dict[str, tuple[str, float]] = {}
    for page, (languages, handicap) in PAGES.items():
        if languages in OTHER_SCRIPTS and not has_runs:  # a lone и is the Italian è
            continue
        try:
            sample.decode(page)
        except UnicodeDecodeError:
            continue
        text = b" ".join(words).decode(page)
        fit = _shape(text) + max(_spelling(text, language) for language in languages.split()) - handicap
        if text not in readings or fit > readings[text][1]:
            readings[text] = page, fit
    ranked = sorted(readings.values(), key=lambda reading: -reading[1])
    size = sum(map(len, words))
    if not ranked or (size > 20 and ranked[0][1] < GIBBERISH * size):
        return []
    return [(page, ranked[0][1] - fit) for page, fit in ranked]


def _shape(text: str) -> float:
    """A wrong code page puts capitals and signs inside words."""
    fit = 0.0
    for before, character, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if character in SIGNS:
            fit += ODD if before.isalpha() and after.isalpha() and character not in IN_WORDS else SIGN
        elif character.isupper():
            fit += ODD / 2 if before.islower() else CAPITAL if not before.isupper() else CAPITAL / 10
        elif character != " " and not character.isalpha():
            fit += ODD
    return fit + ODD / 2 * sum(_starts_in_two_capitals(word) for word in text.split())


def _starts_in_two_capitals(word: str) -> bool:
    return len(word) > 2 and word[:2].isalpha() and word[:2].isupper() and word[2].islower()


def _spelling(text: str, language: str) -> float:
    """The log-likelihood of the words: by their frequency if they are common, else by their pairs of letters."""
    common, pairs, letters = _model(language)
    total = letters.total()
    lower = (
        text.replace("İ", "i").lower().replace("ς", "σ").translate(COMMA_BELOW if language == "ro" else {})
    )
    words = "".join(c if c.isalpha() and c not in SIGNS else " " for c in lower).split()
    known = [common[word.casefold()] for word in words if word.casefold() in common]
    spelled = " ".join(["", *(word for word in words if word.casefold() not in common), ""])
    return sum(known) + sum(
        count * log((pairs[one, two] + 20 * (letters[two] + 0.5) / total) / (letters[one] + 20))
        for (one, two), count in Counter(pairwise(spelled)).items()
    )


@cache
def _model(language: str) -> tuple[dict[str, float], Counter[tuple[str, str]], Counter[str]]:
    """A language's commonest words beyond ASCII, and how often each letter follows another."""
    import wordfreq

    bands = wordfreq.read_cBpack(wordfreq.available_languages("small")[language])  # its other readers cache
    ranked = ((word, -n / 100 * log(10)) for n, band in enumerate(bands) for word in band if word.isalpha())
    words = dict(islice(ranked, WORDS_LEARNED))
    text = f" {' '.join(words)} {ALSO_LEARNED.get(language, '') * 20}"
    common = {word: weight for word, weight in words.items() if not word.isascii()}
    return common, Counter(pairwise(text)), Counter(text)
