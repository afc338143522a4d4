import csv
import io
import math

import pytest
from django.core import serializers
from django.core.management import CommandError, call_command

from fairfeed_web.citizens import codes as voter_codes
from fairfeed_web.citizens.models import Citizen, VoterCode
from fairfeed_web.rounds.models import Round
from tests.clients import Api
from tests.factories import close, make_round


def test_a_code_has_at_least_sixty_bits_and_no_look_alikes(round):
    made = voter_codes.issue(round, 300, by="clerk").codes
    letters = set("".join(made)) - {"-"}
    assert letters.isdisjoint("0O1IL2Z5S8BUV")
    assert len(made[0].replace("-", "")) * math.log2(len(letters)) >= 60
    assert len(set(made)) == 300


def test_only_a_keyed_hash_is_stored(round, codes, settings):
    stored = serializers.serialize("json", [*VoterCode.objects.all(), *round.log.all()])
    assert not any(code in stored or code.replace("-", "") in stored for code in codes)
    assert voter_codes.digest(codes[0]) in stored
    settings.SECRET_KEY = "another key"
    assert voter_codes.digest(codes[0]) not in stored


@pytest.mark.parametrize("dash", ["", " ", " – ", "\u00a0"])
def test_the_same_code_gives_the_same_citizen_however_it_is_typed(round, ids, codes, dash):
    phone = Api(round).join(code=codes[0])
    phone.rate(ids[0], 1)
    laptop = Api(round).join(code=f" {codes[0].lower().replace('-', dash)}\n")
    assert laptop.get("ratings/").json()["count"] == phone.get("ratings/").json()["count"] == 1
    assert Citizen.objects.get().verified


def test_a_missing_wrong_or_foreign_code_is_refused(round, codes):
    [foreign] = voter_codes.issue(make_round("other", access="code"), 1, by="clerk").codes
    for body in [{}, {"code": None}, {"code": "AAAA"}, {"code": "----"}, {"code": foreign}]:
        response = Api(round).post("join/", body)
        assert (response.status_code, response.json()["code"]) == (403, "bad_code")
    assert not Citizen.objects.exists()


def test_after_closing_only_a_used_code_signs_in(round, codes):
    Api(round).join(code=codes[0])
    close(round)
    assert Api(round).join(code=codes[0]).get("me/").status_code == 200
    assert Api(round).post("join/", {"code": codes[1]}).json()["code"] == "round_closed"


def test_an_early_guest_is_shut_out_when_the_round_switches_to_codes(db):
    guest = Api(make_round("mixed")).join()
    Round.objects.update(access="code")
    assert guest.get("feed/").status_code == 401


def test_guessing_is_throttled_for_one_address(round, codes):
    api = Api(round)
    statuses = [api.post("join/", {"code": f"GUESS{n}"}).status_code for n in range(21)]
    assert statuses == [403] * 20 + [429]
    right = api.post("join/", {"code": codes[0]})
    assert (right.status_code, right["Retry-After"]) == (429, "60")
    assert api.client.post(api.root + "join/", {"code": codes[0]}, REMOTE_ADDR="192.0.2.1").status_code == 200


def test_a_school_behind_one_address_gets_in_despite_typos(round):
    for number, code in enumerate(voter_codes.issue(round, 120, by="clerk").codes):
        if number % 8 == 0:
            assert Api(round).post("join/", {"code": code[1:]}).status_code == 403
        Api(round).join(code=code)
    assert round.citizens.count() == 120


def test_joins_are_limited_unless_limits_are_off(db, settings):
    settings.JOINS_PER_HOUR = 2
    api = Api(make_round("guests"))
    assert [api.post("join/").status_code for _ in range(3)] == [200, 200, 429]
    settings.RATE_LIMITS = False
    assert api.post("join/").status_code == 200


def test_the_command_prints_nothing_but_codes(round, capsys):
    call_command("issue_codes", "--round", "town", "--count", "3")
    lines = capsys.readouterr().out.splitlines()
    assert len({Api(round).join(code=line).token for line in lines}) == round.citizens.count() == 3


def test_the_command_writes_a_table_for_a_mail_merge(round, capsys):
    call_command("issue_codes", "--round=town", "--count=1", "--format=csv", "--site=https://example.org/")
    [row] = csv.DictReader(io.StringIO(capsys.readouterr().out.lstrip("\ufeff")))
    assert row["link"] == f"https://example.org/r/town/join/#{row['code']}"


@pytest.mark.parametrize(
    "arguments", [["--count=0"], ["--count=1000001"], ["--count=1", "--output=/no/such/file"]]
)
def test_a_failed_command_leaves_no_codes(round, arguments):
    with pytest.raises(CommandError):
        call_command("issue_codes", "--round=town", *arguments)
    assert not round.code_batches.exists()


def test_the_command_warns_of_a_round_without_dates(round, capsys):
    round.closes_at = None
    round.save()
    call_command("issue_codes", "--round=town", "--count=1")
    assert "lacks an opening or a closing time" in capsys.readouterr().err
