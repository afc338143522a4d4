import hashlib

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed import tallies
from fairfeed_web.feed.models import Rating, Tally
from fairfeed_web.results.counting import Entry, rank
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.withdrawal import withdraw
from tests import factories
from tests.results.voting import change, proposal, vote


def ranked(*counts, size=1, cap=0.5, seed=7):
    entries = [Entry(str(n), "", supports, 0, rejects) for n, (supports, rejects) in enumerate(counts)]
    return rank(entries, size=size, cap=cap, seed=seed)


def nets(round):
    return {place.external_id: place.net for place in result_of(round).ranking.places}


@pytest.mark.parametrize(("cap", "net"), [(0, 5), (0.5, 2.5), (1, 0)])
def test_rejects_count_up_to_the_cap(cap, net):
    assert ranked((5, 9), cap=cap).places[0].net == net


def test_a_tie_goes_to_more_supports_and_says_so():
    ranking = ranked((3, 0), (4, 1), (1, 0))
    assert [(place.external_id, place.tie) for place in ranking.places] == [
        ("1", "supports"),
        ("0", "supports"),
        ("2", ""),
    ]
    assert ranking.decided_by == "supports"


@pytest.mark.parametrize("seed", [1, 2**53 - 1])
def test_an_outsider_can_draw_the_lot_with_a_checksum(seed):
    ranking = ranked(*[(2, 0)] * 9, seed=seed)
    expected = sorted("012345678", key=lambda n: hashlib.sha256(f"{seed}:{n}".encode()).hexdigest())[::-1]
    assert [place.external_id for place in ranking.places] == expected
    assert ranking.decided_by == "lot"


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=12), st.randoms())
def test_the_order_of_the_entries_does_not_matter(counts, random):
    entries = [Entry(str(n), "", supports, 0, rejects) for n, (supports, rejects) in enumerate(counts)]
    shuffled = random.sample(entries, len(entries))
    assert rank(entries, size=3, cap=0.3, seed=1) == rank(shuffled, size=3, cap=0.3, seed=1)


def test_all_cohorts_count_but_neither_revoked_citizens_nor_withdrawn_proposals(voted):
    vote(voted, supports="3", cohort="arm")
    revoked = Citizen.objects.filter(pk=vote(voted, supports="5").pk)
    tallies.shift(revoked, -1)
    revoked.update(revoked=True)
    withdraw(proposal(voted, "0"), "Built already", by="clerk")
    factories.make_citizen(voted)  # who joins and rates nothing

    assert nets(voted) == {"2": 3, "1": 2, "3": 2, "4": 0, "5": 0}
    assert result_of(voted).turnout.citizens == 5


def test_a_result_is_verified_only_if_every_counted_citizen_is(round):
    vote(round, supports="0", verified=True)
    assert not result_of(round).turnout.verified
    change(round, access="code")
    assert result_of(round).turnout.verified
    vote(round, supports="0")
    assert not result_of(round).turnout.verified


def test_closing_twice_keeps_the_first_time(voted, run):
    run("close_round", "--round", "town")
    voted.refresh_from_db()
    first = voted.closes_at
    out, _ = run("close_round", "--round", "town")
    voted.refresh_from_db()
    assert (voted.phase, voted.closes_at) == ("closed", first)
    assert b"already" in out


@pytest.mark.django_db(transaction=True)
def test_the_audit_passes_an_honest_round(voted, run):
    out, _ = run("audit", "--round", "town")
    assert out == b"Counted 14 ratings by 4 citizens again. No differences.\n"


def test_the_audit_names_each_difference(voted, capsysbinary):
    Tally.objects.filter(proposal__external_id="0").update(supports=9)
    Tally.objects.filter(proposal__external_id="5").delete()
    cheat = vote(voted, supports="3")
    Rating.objects.create(citizen=cheat, proposal=proposal(voted, "2"), value=-1)
    with pytest.raises(CommandError, match="Differences: 4") as failure:
        call_command("audit", "--round", "town")
    assert failure.value.returncode == 1
    assert capsysbinary.readouterr().out.decode().splitlines() == [
        "Proposal 0: the tally of supports is 9, but the ratings give 4.",
        "Proposal 2: the tally of rejects is 0, but the ratings give 1.",
        "Proposal 5: the tally of neutrals is 0, but the ratings give 1.",
        f"Citizen {cheat.pk} has too many rejects: supports 1, rejects 1, and each reject needs 2.",
    ]
