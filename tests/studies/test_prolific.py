from datetime import timedelta

from django.contrib.auth.models import Group, User
from django.utils import timezone

from fairfeed_web.studies import designing, tables
from fairfeed_web.studies.models import Participant
from tests.factories import make_round

BACK = "https://panel.example/submissions/complete?cc=ABC"


def test_she_comes_with_prolifics_ids_and_is_sent_back(db, client):
    study = designing.create(make_round(), ["fairfeed"], by="clerk")
    study.check_size, study.completion_url = 0, BACK
    study.save()
    consent = client.get("/r/town/", {"PROLIFIC_PID": "p1", "STUDY_ID": "s1", "SESSION_ID": "x1"})["Location"]
    client.post(consent, {"consent": "yes", "version": 1})
    Participant.objects.update(started_at=timezone.now() - timedelta(minutes=5))
    client.post("/r/town/describe/", {"skip": ""})
    card = client.get("/r/town/feed/", follow=True).context["entries"][0]
    client.post(f"/r/town/p/{card.proposal.pk}/rate/", {"value": 1})

    assert "form-action 'self' https:;" in client.get("/r/town/study/questions/")["Content-Security-Policy"]
    answers = {question.key: 3 for question in study.questions.all()}
    assert client.post("/r/town/study/questions/", answers)["Location"] == BACK
    [row] = tables.tables(study, panel_ids=True)["participants"]
    assert (row["panel_id"], row["panel_study_id"], row["panel_session_id"]) == ("p1", "s1", "x1")
    assert 300 <= row["seconds_on_task"] < 400
    assert "x1" not in tables.tables(study)["participants"][0].values()


def test_a_researcher_models_a_draft(db, client):
    make_round(opens_at=None)
    (user := User.objects.create(username="researcher", is_staff=True)).groups.add(
        Group.objects.get(name="Researchers")
    )
    client.force_login(user)
    assert client.get("/lab/new/", {"round": "town"}).status_code == 200
