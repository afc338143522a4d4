"""A description that is kept in two columns: a summary, and the text that goes on from it."""

import re
from collections.abc import Collection, Sequence
from statistics import median

from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.columns import Sample, _translations, contents, header_words

SUMMARY = re.compile("|".join(header_words.SUMMARY.replace("*", ".*").split()))
COMPARED = 3_000  # characters


def pair(
    headers: Sequence[str], chosen: int, taken: Collection[int], sample: Sample
) -> tuple[int, int] | None:
    """The summary's column and the text's, of which one is `chosen`."""
    for other, header in enumerate(headers):
        field, rank = columns.meaning(header) or ("", 0)
        if other in taken or field != "description":
            continue
        if _translations.language_of(header) != _translations.language_of(headers[chosen]):
            continue
        # “Description of the site” is about something else, and may not be meant for the public.
        if rank >= columns.BY_WORDS + 50 and not _is_summary(header):
            continue
        ours, theirs = sample(chosen), sample(other)
        if not ours or not contents.allows("description", theirs):
            continue
        if _is_summary(header) != _is_summary(headers[chosen]):
            return (other, chosen) if _is_summary(header) else (chosen, other)
        our_length, their_length = median(map(len, ours)), median(map(len, theirs))
        if contents.suggests("title", theirs) and not 0.5 < our_length / their_length < 2:
            return (other, chosen) if their_length < our_length else (chosen, other)
    return None


def joined(summary: str, text: str, title: str) -> str:
    """A summary that only repeats the title or a part of the text is left out."""
    if not summary or not text:
        return summary or text
    short, long = _letters(summary), _letters(text)
    if len(summary) <= COMPARED and (short in long or short == _letters(title)):
        return text
    if len(text) <= COMPARED and long in short:
        return summary
    return f"{summary}\n\n{text}"


def _is_summary(header: str) -> bool:
    return any(map(SUMMARY.fullmatch, columns.words_of(header)))


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text[:COMPARED]).casefold()
