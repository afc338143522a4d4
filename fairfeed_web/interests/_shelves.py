"""A round's eligible proposals, kept ready to be compared with an idea.

While ideas are reviewed, every acceptance changes the round. So a new stock takes over all that the last one knew,
and reads and embeds only what is new.
"""

import threading
from collections import defaultdict
from dataclasses import dataclass

from django.db.models.functions import Left

from fairfeed_web.interests import vectors
from fairfeed_web.interests.matching import QUICK, State
from fairfeed_web.rounds.models import Proposal, Round, Topic
from fairfeed_web.rounds.models.proposal import Tag
from onboarding._alike.shelf import Entry, Shelf
from onboarding._alike.texts import Text
from onboarding.matching import Document, LocalEmbedder, embedding_text
from onboarding.matching.embedders import Vectors
from onboarding.matching.lexicon import lexicon_for

ROUNDS = 8  # a city may take ideas for several districts at once
READ = 1000  # characters of a description: more than are compared, even after its white space is dropped

_stocks: dict[int, "Stock"] = {}
_stocking = threading.Lock()


@dataclass(frozen=True)
class Stock:
    state: State
    entries: dict[Document, Entry]
    proposal_ids: list[int]  # for each row of `proposals`
    proposals: Shelf
    topic_ids: list[int]  # for each row of `topics`
    topics: Shelf
    tags: list[list[int]]  # for each proposal, its rows of `topics`


def stock_of(round: Round) -> Stock:
    state = State.of(round)
    if (stock := _stocks.get(round.pk)) and stock.state == state:
        return stock
    with _stocking:  # or each waiting thread would build the same
        if not (stock := _stocks.get(round.pk)) or stock.state != state:
            stock = _restocked(state, stock)
            _stocks.pop(round.pk, None)
            _stocks[round.pk] = stock
            if len(_stocks) > ROUNDS:
                del _stocks[next(iter(_stocks))]
        return stock


def _restocked(state: State, last: Stock | None) -> Stock:
    eligible = Proposal.objects.eligible().filter(round=state.round_id).order_by("id")
    proposals = [Document(*row) for row in eligible.values_list("id", "title", Left("description", READ))]
    topics = [Document(*row) for row in Topic.objects.filter(round=state.round_id).values_list("id", "name")]
    places, tags = {topic.id: place for place, topic in enumerate(topics)}, defaultdict(list)
    for proposal_id, topic_id in Tag.objects.filter(topic__in=places).values_list("proposal", "topic"):
        tags[proposal_id].append(places[topic_id])

    is_comparable = last and (last.state.language, last.state.space) == (state.language, state.space)
    entries = _entries([*proposals, *topics], last.entries if last and is_comparable else {}, state)
    return Stock(
        state,
        entries,
        [proposal.id for proposal in proposals],
        Shelf([entries[proposal] for proposal in proposals]),
        list(places),
        Shelf([entries[topic] for topic in topics]),
        [tags[proposal.id] for proposal in proposals],
    )


def _entries(documents: list[Document], known: dict[Document, Entry], state: State) -> dict[Document, Entry]:
    lexicon = lexicon_for(state.language)
    entries = {d: known.get(d) or Entry(Text.of(d, lexicon), None) for d in documents}
    if state.space == LocalEmbedder.name:  # her words are never embedded in any other space
        lacking = {d: embedding_text(d) for d, entry in entries.items() if entry.vector is None}
        found = _vectors(list(lacking.values()), state)
        entries |= {d: entries[d]._replace(vector=found.get(text)) for d, text in lacking.items()}
    return entries


def _vectors(texts: list[str], state: State) -> dict[str, Vectors]:
    """The last few that no worker has stored yet are embedded here. Any others go by their spelling meanwhile."""
    found = vectors.Store(state.store_id, LocalEmbedder.name).find(texts)
    if last := [text for text in texts if text not in found][-QUICK:]:
        found.update(zip(last, LocalEmbedder().embed(last), strict=True))
    return found
