import csv
from pathlib import Path

import numpy as np
import pytest

from onboarding.matching import Document, EmbeddingFailure, Index, LocalEmbedder, embedding_text

CAMBRIDGE = Path(__file__).resolve().parents[4] / "shared/data/tables/cambridge_2017_ideas.csv"
DOCUMENTS = [
    Document(1, "Radweg in der Hauptstraße"),
    Document(2, "Neue Bücher für die Bibliothek"),
    Document(3, "Schwimmbad sanieren"),
]


class Broken:
    name = "broken"

    def embed(self, texts):
        raise EmbeddingFailure("down")


def test_a_phrase_finds_a_proposal_that_shares_no_word_with_it():
    index = Index(DOCUMENTS, "de", embedder=LocalEmbedder())
    assert index.match("bike paths") == [1]
    assert index.match("bike paths", by_meaning=False) == []
    assert index.match("asdfgh") == []


def test_meaning_does_not_confuse_parking_with_parks():
    documents = [Document(1, "More parks"), Document(2, "More parking", "Nowhere to park my car")]
    index = Index(documents, "en", embedder=LocalEmbedder())
    assert (index.match("parks"), index.match("parking")) == ([1], [2])


def test_an_empty_round_needs_no_model():
    assert Index([], "en", embedder=Broken()).match("trees") == []


def test_a_failing_embedder_is_reported_and_words_still_work():
    index = Index(DOCUMENTS, "de", embedder=Broken(), vectors=np.eye(3, dtype=np.float32))
    with pytest.raises(EmbeddingFailure):
        index.match("Radwege")
    assert index.match("Radwege", by_meaning=False) == [1]


def test_vectors_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="2 vectors for 3 proposals"):
        Index(DOCUMENTS, "de", embedder=LocalEmbedder(), vectors=np.eye(2, dtype=np.float32))
    index = Index(DOCUMENTS, "de", embedder=LocalEmbedder(), vectors=np.eye(3, dtype=np.float32))
    with pytest.raises(EmbeddingFailure, match="Embed the proposals again"):
        index.match("Radwege")


def test_the_embedded_text_ignores_topics_so_that_retagging_keeps_the_vector():
    assert embedding_text(Document(1, " Trees ", "On\nMain Street", ("Nature",))) == "Trees. On Main Street"


@pytest.fixture(scope="module")
def cambridge():
    if not CAMBRIDGE.exists():
        pytest.skip("the cities' files are absent")
    with CAMBRIDGE.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    documents = [Document(i, row["Project Title"], row["Project Description"]) for i, row in enumerate(rows)]
    return Index(documents, "en", embedder=LocalEmbedder()), [row["Committee"].strip() for row in rows]


@pytest.mark.parametrize(
    ("phrase", "topic"),
    [("bike lanes", "Streetsmarts"), ("playgrounds", "Parks & Recreation"), ("recycling", "Environment")],
)
def test_everyday_phrases_fill_a_page_from_the_fitting_topic(cambridge, phrase, topic):
    index, topics = cambridge
    ids = index.match(phrase)
    assert len(ids) >= 10
    assert np.mean([topics[i] == topic for i in ids]) >= 0.75


def test_a_narrow_phrase_is_topped_up_with_its_neighbours_to_one_page_at_most(cambridge):
    index, _ = cambridge
    assert len(index.match("splash pads", by_meaning=False)) < len(index.match("splash pads")) <= 10


@pytest.mark.parametrize("phrase", ["quantum submarines", "asdfgh"])
def test_nonsense_matches_nothing_in_a_real_round(cambridge, phrase):
    assert cambridge[0].match(phrase) == []
