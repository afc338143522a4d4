"""The seal comes from the ballots, and the recount and the audit name any published number that does not."""

import json

import pytest
from django.core.management import CommandError

from fairfeed_web.feed.models import Tally
from fairfeed_web.results import auditing, exporting
from fairfeed_web.results.auditing.recounting import recount
from fairfeed_web.results.counting import Place
from fairfeed_web.results.exporting import ratings_file
from fairfeed_web.results.models import Seal
from fairfeed_web.results.result import result_of
from fairfeed_web.results.sealing import _numbers, sealed
from tests.clients import Api
from tests.factories import close, make_round


def forge(document, change):
    """Seal other numbers, with a SHA-256 that fits them."""
    contents = json.loads(document)
    change(contents)
    Seal.objects.update(document=(text := sealed.canonical(contents)), sha256=sealed.sha256(text))


def other_than(value):
    if isinstance(value, list):
        return [*value[:2], value[2] + 1]
    if isinstance(value, bool):
        return not value
    return value + "?" if isinstance(value, str) else (value or 0) + 1


def findings(round):
    file = ratings_file.read(exporting.export(result_of(round), "ratings"))
    return "\n".join(recount(file).differences), "\n".join(auditing.audit(round).differences)


def test_a_damaged_tally_is_not_sealed_and_the_audit_still_names_it(voted):
    Tally.objects.filter(proposal__external_id="3").update(supports=3000)
    assert result_of(voted).ranking.places[0].supports == 4
    close(voted)
    assert [place.supports for place in result_of(voted).ranking.places] == [4, 3, 3, 1, 0, 0]
    assert findings(voted) == ("", "Proposal 3: the tally of supports is 3000, but the ratings give 1.")


@pytest.mark.parametrize("with_seal", [False, True])
def test_the_command_refuses_a_sealed_3000_that_leaves_the_order_as_it_is(closed, run, tmp_path, with_seal):
    forge(result_of(closed).seal.document, lambda seal: seal["places"]["places"][0].update(supports=3000))
    (path := tmp_path / "ratings.json").write_bytes(exporting.export(result_of(closed), "ratings"))
    with pytest.raises(
        CommandError, match="Proposal 0, supports: the result says 3,000, but the ballots give 4"
    ):
        run("recount", path, *["--seal", Seal.objects.get().sha256] * with_seal)


@pytest.mark.parametrize("rule", ["net", "adjusted", "estimated"])
def test_each_published_number_is_compared(db, rule):
    round = make_round(size=4, shortlist_size=2, feed_rule="fairfeed_jury", shortlist_rule=rule)
    for liked in ("01", "02", "0"):
        api = Api(round).join()
        for card in api.cards():
            api.rate(card["id"], int(card["external_id"] in liked))
    close(round)
    document = result_of(round).seal.document
    assert findings(round) == ("", "")

    beyond_the_file = {
        "net": _numbers.FROM_FEEDS + _numbers.FROM_DRAWS,
        "adjusted": _numbers.FROM_DRAWS,
        "estimated": (),
    }[rule]
    for subject, part, names in [
        ("Proposal 0", lambda seal: seal["places"]["places"][0], Place._fields[2:]),
        ("Result", lambda seal: seal["places"], ["decided_by", "cut", "reliable"]),
        ("Turnout", lambda seal: seal["turnout"], ["citizens"]),
    ]:
        for name in names:
            forge(document, lambda seal, p=part, n=name: p(seal).update({n: other_than(p(seal)[n])}))
            recounted, audited = findings(round)
            named = f"{subject}, {_numbers.LABELS.get(name, name)}: the result says"
            assert audited.count(named) == 1, name
            assert (named in recounted) == (name not in beyond_the_file), name


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda places: places.pop(), "is in the vote, but has no published place"),
        (lambda places: places.append(places[0] | {"external_id": "9"}), "9 has a published place"),
        (lambda places: places.append(places[-1]), "not listed once each, in order"),
        (lambda places: places.reverse(), "not listed once each, in order"),
    ],
)
def test_a_missing_added_or_misplaced_proposal_is_named(closed, change, finding):
    forge(result_of(closed).seal.document, lambda seal: change(seal["places"]["places"]))
    assert all(finding in found for found in findings(closed))


def test_the_audit_names_a_cost_that_is_not_the_sealed_one(closed):
    result_of(closed)
    closed.proposals.filter(external_id="2").update(cost=77)
    assert any(
        line.startswith("Proposal 2, cost: the seal says") and "now 77" in line
        for line in auditing.audit(closed).differences
    )


def test_the_recount_says_what_it_could_not_compare(closed, run, tmp_path):
    (path := tmp_path / "ratings.json").write_bytes(exporting.export(result_of(closed), "ratings"))
    assert "Not compared: scores that do not decide" in run("recount", path)[1]
