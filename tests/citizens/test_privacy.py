import pytest
from django.apps import apps
from django.core import serializers
from django.core.management import CommandError, call_command

from fairfeed_web.citizens.models import Token, VoterCode
from fairfeed_web.feed import tallies
from tests.clients import Api
from tests.factories import close


def database():
    return "".join(serializers.serialize("json", model.objects.all()) for model in apps.get_models())


@pytest.fixture
def her(round, codes):
    api = Api(round).join(code=codes[0])
    api.post("interpret/", {"text": "trees for my granddaughter"})
    api.declare(want=["planting trees"])
    api.rate(api.cards()[0]["id"], 1)
    return api


def test_she_can_download_her_own_data(round, codes, her):
    Api(round).join(code=codes[1]).declare(want=["murals"])
    data = her.get("me/").json()
    assert data["statement"]["text"] == "trees for my granddaughter"
    assert [signal["phrase"] for signal in data["signals"]] == ["planting trees"]
    assert [(rating["value"], rating["title"][:11]) for rating in data["ratings"]] == [(1, "Plant trees")]


def test_erasure_removes_her_words_keeps_her_ratings_and_does_not_free_her_code(round, codes, her):
    other = Api(round).join(code=codes[1])
    other.declare(want=["murals"])
    counted = tallies.stored(round)
    assert "granddaughter" in database()

    assert her.client.delete(her.root + "me/").status_code == 204
    assert "granddaughter" not in database()
    assert "planting trees" not in database()
    assert tallies.stored(round) == tallies.recount(round) == counted
    assert VoterCode.objects.get(serial=1).citizen is None
    assert her.get("me/").status_code == 401
    assert Api(round).post("join/", {"code": codes[0]}).status_code == 403
    assert len(other.get("me/").json()["signals"]) == 1


def test_a_purge_waits_for_the_close_and_leaves_the_count(round, her):
    with pytest.raises(CommandError, match="only after the round has closed"):
        call_command("purge_round", "--round=town")
    assert "granddaughter" in database()

    counted = tallies.stored(round)
    close(round)
    call_command("purge_round", "--round=town")
    assert "granddaughter" not in database()
    assert not Token.objects.exists()
    assert not VoterCode.objects.exclude(citizen=None).exists()
    assert tallies.recount(round) == counted


def test_signing_out_ends_one_device(round, codes, her):
    laptop = Api(round).join(code=codes[0])
    assert laptop.post("sign-out/").status_code == 204
    assert (laptop.get("feed/").status_code, her.get("feed/").status_code) == (401, 200)
