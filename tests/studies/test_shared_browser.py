"""Several people from a panel use one browser."""

import pytest
from django.test import Client

from fairfeed_web.citizens import codes
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.studies.models import Participant

ASKED = "Would you take part in a study?"


def enter(client, pid):
    return client.get("/r/town/", {"pid": pid}, follow=True)


def answer(client, pid, consent="yes"):
    page = enter(client, pid)
    assert ASKED in page.text
    return client.post(page.redirect_chain[-1][0], {"consent": consent, "version": 1}, follow=True)


@pytest.fixture
def finished(client, study):
    study.completion_code = "C0DE"
    study.save()
    answer(client, "P1")
    Participant.objects.update(completed=True)


def test_her_link_shows_her_that_she_has_finished(client, finished):
    page = enter(client, "P1").text
    assert "You have finished the study" in page
    assert "C0DE" in page


def test_the_next_person_starts_afresh_with_consent(client, finished):
    answer(client, "P2")
    assert set(Participant.objects.values_list("panel_id", "completed")) == {("P1", True), ("P2", False)}
    for browser in (client, Client()):
        page = enter(browser, "P1")
        assert "already been finished" in page.text
        assert "C0DE" not in page.text
        assert page.context["citizen"] is None


@pytest.mark.parametrize("consent", ["yes", "no"])
def test_her_own_link_keeps_her_session_and_anothers_ends_it(client, study, consent):
    hers = answer(client, "P1", consent).context["citizen"]
    assert enter(client, "P1").context["citizen"] == hers
    assert answer(client, "P2").context["citizen"] != hers


def test_a_code_holder_who_follows_anothers_link_can_sign_in_again(client, round, study):
    round.access = "code"
    round.save()
    [code] = codes.issue(round, 1, by="clerk").codes
    client.post("/r/town/join/", {"code": code})
    answer(client, "P1")
    page = enter(client, "P2")
    assert page.context["citizen"] is None
    page = client.post(page.redirect_chain[-1][0], {"code": code}, follow=True)
    assert page.context["citizen"] == Citizen.objects.get()
    assert Participant.objects.get().panel_id == "P1"


def test_a_link_with_an_id_does_not_sign_out_a_guest_who_is_in_no_study(client, round):
    client.post("/r/town/describe/", {"skip": ""})
    assert enter(client, "P2").context["citizen"] == Citizen.objects.get()
