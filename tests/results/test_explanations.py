import pytest
from django.utils.html import strip_tags

from fairfeed_web.citizens import privacy
from fairfeed_web.demo import jury_sample
from fairfeed_web.feed.jury import draws
from fairfeed_web.feed.models import Rating
from fairfeed_web.results._explaining import shares
from fairfeed_web.results.counting.ballots import published_ballots
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.withdrawal import withdraw
from tests.factories import close, make_round
from tests.results.voting import change, proposal, vote


@pytest.fixture
def played(db, monkeypatch):
    monkeypatch.setattr(jury_sample, "CITIZENS", 300)
    return jury_sample.create_closed_round()


def said(client, round, number):
    page = client.get(f"/r/{round.slug}/p/{proposal(round, number).pk}/").text
    return " ".join(strip_tags(page[page.index('<section class="explanation"') :]).split())


@pytest.mark.parametrize(
    ("number", "words"),
    [
        (
            "0",
            "4 people saw it, and 4 of them supported it. The first proposal that missed the shortlist was",
        ),
        ("1", "Rejects decided. Points that they took away: 1 from this proposal, 0 from the other."),
        ("3", "The number of supports decided: 1 for this proposal, 3 for the other."),
        ("5", "A proposal that nobody supported cannot be on the shortlist."),
    ],
)
def test_a_proposals_page_says_what_decided(closed, client, number, words):
    assert words in said(client, closed, number)


def test_an_unfilled_shortlist_had_room(voted, client):
    change(voted, shortlist_size=5)
    close(voted)
    assert "had room for every proposal that somebody supported" in said(client, voted, "3")


def test_where_nobody_was_drawn_the_page_says_so(db, client):
    round = make_round(size=3, shortlist_size=1, feed_rule="fairfeed_jury", shortlist_rule="estimated")
    vote(round, supports="01")
    vote(round, supports="0")
    close(round)
    assert "Nobody was shown it by lot." in said(client, round, "1")


def test_the_drawn_counts_are_those_of_the_ballots_and_outlast_a_purge(played, client):
    result = result_of(played)
    number, sealed = result.ranking.places[10].external_id, result.seal.document
    jury = [ballot for ballot in published_ballots(played) if ballot.get("drawn", {}).get(number, 5) < 5]
    supports = sum(number in ballot["supports"] for ballot in jury)
    before = said(client, played, number)
    assert f"shown by lot to {len(jury)} people, and {supports} of them supported it" in before
    privacy.erase(played.citizens.first())
    privacy.purge(played, by="clerk")
    shares._count.cache_clear()
    assert said(client, played, number) == before
    assert played.seals.get().document == sealed


def test_the_ratings_are_read_once_for_a_seal(played, client, monkeypatch):
    first, second, *_ = result_of(played).ranking.places
    said(client, played, first.external_id)
    monkeypatch.delattr(draws, "groups")
    assert "shown by lot" in said(client, played, second.external_id)


def test_an_earlier_version_is_not_given_todays_counts(played):
    withdraw(proposal(played, result_of(played).ranking.places[0].external_id), "Built.", by="clerk")
    assert shares.drawn_shares(result_of(played, 1)) is None
    assert shares.drawn_shares(result_of(played, 2))


def test_ratings_that_no_longer_match_the_seal_are_not_quoted(played, client):
    number = result_of(played).ranking.places[0].external_id
    Rating.objects.filter(proposal=proposal(played, number)).first().delete()
    text = said(client, played, number)
    assert "shown by lot" not in text
    assert "how many would have supported each" in text
