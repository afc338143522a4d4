import io
from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from fairfeed_web.feed import ratings
from fairfeed_web.rounds.models import Round
from tests.clients import Api
from tests.factories import make_round

NO_TOPICS = {"topics-TOTAL_FORMS": 0, "topics-INITIAL_FORMS": 0}


def round_data(**changes):
    defaults = {name: getattr(Round(), name) for name in Round.RULES}
    return {
        "title": "Town",
        "slug": "town",
        "language": "en",
        "time_zone": "UTC",
        **defaults,
        **NO_TOPICS,
        **changes,
    }


def edit_proposal(admin_client, proposal, **changes):
    data = {
        "external_id": proposal.external_id,
        "title": proposal.title,
        "comments": 0,
        "eligible": "on",
        **changes,
    }
    return admin_client.post(f"/admin/rounds/proposal/{proposal.pk}/change/", data)


@pytest.mark.parametrize("model", ["round", "proposal", "topic"])
def test_the_lists_and_forms_open(admin_client, round, model):
    for page in ["", "add/"]:
        assert admin_client.get(f"/admin/rounds/{model}/{page}").status_code == 200


def test_times_are_typed_and_shown_in_the_rounds_own_zone(admin_client):
    data = round_data(time_zone="Europe/Berlin", opens_at="2026-07-01T09:00", closes_at="2026-12-01T00:00")
    admin_client.post("/admin/rounds/round/add/", data)
    round = Round.objects.get()
    assert round.opens_at == datetime(2026, 7, 1, 7, tzinfo=UTC)
    assert round.closes_at == datetime(2026, 11, 30, 23, tzinfo=UTC)
    assert 'value="2026-07-01T09:00"' in admin_client.get(f"/admin/rounds/round/{round.pk}/change/").text
    assert "(CET)" in admin_client.get("/r/town/").text


def test_a_round_cannot_close_before_it_opens(admin_client):
    data = round_data(opens_at="2026-07-01T09:00", closes_at="2026-06-01T00:00")
    assert "cannot close before it opens" in admin_client.post("/admin/rounds/round/add/", data).text


def test_the_rules_freeze_with_the_first_rating(admin_client, round, citizen, ids):
    ratings.rate(citizen, ids[0], 1)
    data = round_data(boost_weight=9, title="New", opens_at=f"{round.opens_at:%Y-%m-%dT%H:%M}")
    admin_client.post(f"/admin/rounds/round/{round.pk}/change/", data)
    round.refresh_from_db()
    assert (round.title, round.boost_weight) == ("New", 0.5)


def test_an_edit_can_be_matched_at_once(admin_client, round):
    api = Api(round).join()
    assert api.declare(want=["fountain"]).json()["signals"][0]["matches"] == 0
    edit_proposal(admin_client, round.proposals.first(), title="A drinking fountain")
    assert api.get("interests/").json()["signals"][0]["matches"] == 1


def test_a_taken_number_and_another_rounds_topic_are_refused(admin_client, round):
    proposal = round.proposals.get(external_id="0")
    assert "has this number" in edit_proposal(admin_client, proposal, external_id="1").text
    foreign = make_round("other").topics.first()
    assert "valid choice" in edit_proposal(admin_client, proposal, topics=[foreign.pk]).text


def test_a_picture_is_shrunk_and_served(admin_client, client, round):
    photo = io.BytesIO()
    Image.new("RGB", (3000, 1500)).save(photo, "JPEG")
    proposal = round.proposals.first()
    edit_proposal(admin_client, proposal, picture=SimpleUploadedFile("photo.jpg", photo.getvalue()))
    proposal.refresh_from_db()
    assert proposal.picture.url in client.get(proposal.get_absolute_url()).text
    assert Image.open(io.BytesIO(b"".join(client.get(proposal.picture.url).streaming_content))).size == (
        1200,
        600,
    )
