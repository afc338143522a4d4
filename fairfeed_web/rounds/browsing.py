"""Finding proposals outside the feed: by address, by words, by topic and by district."""

import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Count, Q, QuerySet
from django.http import Http404
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from fairfeed_web.core.wording.text import fold, has_capitals, sort_key
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.models import Proposal, Round
from ranking.order import lot

MAX_QUERY_LENGTH = 200
MAX_DISTRICTS = 300  # a column with more holds addresses, and nobody can pick from it
# In these languages "Bank" should find "Sitzbank". In the others "tree" should not find "street".
COMPOUNDING = {"da", "de", "fi", "nb", "nl", "no", "sv"}
# What the words as typed add to a nearness in meaning, which is at most 1.
ANYWHERE, IN_TITLE, IS_NUMBER = 0.25, 1.0, 4.0


class Choice(NamedTuple):
    name: str
    size: int  # eligible proposals


@dataclass(frozen=True)
class Shelf:
    """A round's eligible proposals as a search reads them."""

    ids: NDArray[np.int64]
    numbers: list[str]
    titles: list[str]
    texts: list[str]
    districts: list[str]


def find_proposal(round: Round, proposal_id: int) -> Proposal:
    try:
        return round.proposals.public().get(pk=proposal_id)
    except Proposal.DoesNotExist:
        raise Http404(_("This round has no such proposal.")) from None


def topics_in_use(round: Round) -> QuerySet[Any]:
    """Topics that have eligible proposals, each with their number as `size`."""
    eligible = Count("proposals", filter=Q(proposals__eligible=True))
    return round.topics.annotate(size=eligible).filter(size__gt=0).order_by("name")


def topic_choices(round: Round) -> list[Choice]:
    return _choices(round, round.revision, round.language)[0]


def district_choices(round: Round) -> list[Choice]:
    return _choices(round, round.revision, round.language)[1]


def search(
    round: Round,
    *,
    words: str = "",
    topic: str = "",
    district: str = "",
    seed: int,
    near: Mapping[int, float] | None = None,
) -> list[int]:
    """Ids of the eligible proposals that fit, best first. Equals are shuffled by `seed`, as is a list without words.

    `topic` is a topic's name or its id. `near` has the proposals that fit the words in meaning, and how well.
    """
    if not (words or topic or district):
        ids = catalogue_of(round).ids
        return list(ids[np.argsort(-lot(seed, ids), kind="stable")].tolist())
    shelf = _shelf(round.pk, round.revision)
    scores = np.ones(len(shelf.ids))
    if words.strip():
        scores = _by_words(shelf, fold(words), round.language in COMPOUNDING)
        if near:
            ids = np.fromiter(near, np.int64, len(near))
            places, theirs = np.intersect1d(shelf.ids, ids, assume_unique=True, return_indices=True)[1:]
            scores[places] += np.fromiter(near.values(), np.float64, len(near))[theirs]
    if topic:
        topics = dict(round.topics.values_list("id", "name"))
        named = [pk for pk, name in topics.items() if name.casefold() == topic.casefold()]
        tags = Proposal.topics.through.objects.filter(
            topic__in=named or [pk for pk in topics if str(pk) == topic]
        )
        scores *= np.isin(shelf.ids, list(tags.values_list("proposal", flat=True)))
    if district:
        scores *= [name.casefold() == district.casefold() for name in shelf.districts]
    ids, scores = shelf.ids[scores > 0], scores[scores > 0]
    return list(ids[np.lexsort((-lot(seed, ids), -scores.round(6)))].tolist())


def _by_words(shelf: Shelf, query: str, compounds: bool) -> NDArray[np.float64]:
    if not query:
        return np.zeros(len(shelf.ids))
    words = sorted(set(query.split()), key=lambda word: (-len(word), word))  # the likely rarest first
    anywhere = _all_of(words, shelf.texts, np.ones(len(shelf.ids)), compounds)
    in_title = _all_of(words, shelf.titles, anywhere.copy(), compounds)
    is_number = np.array(shelf.numbers, object) == query if query in shelf.numbers else 0
    return ANYWHERE * anywhere + IN_TITLE * in_title + IS_NUMBER * is_number


def _all_of(
    words: list[str], texts: list[str], shares: NDArray[np.float64], compounds: bool
) -> NDArray[np.float64]:
    """Multiplies `shares` by each word's, and reads only the texts that are still in."""
    for word in words:
        if rows := np.flatnonzero(shares).tolist():
            shares[rows] *= _share([texts[row] for row in rows], word, compounds)
    return shares


def _share(texts: list[str], word: str, compounds: bool) -> NDArray[np.float64]:
    """How much of the word each text has. One without capitals may be several words, so half its pairs will do."""
    if has_capitals(word):
        parts = [word if compounds else f" {word}"]
    else:
        parts = [word, *(word[n : n + 2] for n in range(len(word) - 1) if _is_ideograph(word[n]))]
    found = np.array([[part in text for text in texts] for part in parts], float).reshape(len(parts), -1)
    pairs = found[1:].mean(axis=0) if len(parts) > 1 else found[0]
    return np.where(found[0] > 0, 1, np.where(pairs >= 0.5, pairs / 2, 0))


def _is_ideograph(char: str) -> bool:
    return unicodedata.east_asian_width(char) == "W"


@lru_cache(maxsize=4)
def _shelf(round_id: int, revision: int) -> Shelf:
    proposals = Proposal.objects.eligible().filter(round=round_id).order_by("id")
    rows = list(proposals.values_list("id", "external_id", "title", "search_text", "district"))
    return Shelf(
        ids=np.array([row[0] for row in rows], dtype=np.int64),
        numbers=[fold(row[1]) for row in rows],
        titles=[f" {fold(row[2])}" for row in rows],
        texts=[row[3] for row in rows],
        districts=[row[4] for row in rows],
    )


@lru_cache(maxsize=16)
def _choices(round: Round, revision: int, language: str) -> tuple[list[Choice], list[Choice]]:
    topics = dict(topics_in_use(round).values_list("name", "size"))
    districts = Counter(round.proposals.eligible().exclude(district="").values_list("district", flat=True))

    def in_order(sizes: Mapping[str, int]) -> list[Choice]:
        return [Choice(name, sizes[name]) for name in sorted(sizes, key=sort_key(language))]

    return in_order(topics), in_order(districts if len(districts) <= MAX_DISTRICTS else {})
