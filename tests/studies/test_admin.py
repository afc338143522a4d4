import pytest
from django.contrib.auth.models import Group, User
from pytest_django.asserts import assertContains

from fairfeed_web.lab.models import Job
from fairfeed_web.studies.models import Arm, Study
from tests.studies.scripts import take_part


@pytest.fixture
def researcher(client, db):
    user = User.objects.create_user("researcher", is_staff=True)
    user.groups.add(Group.objects.get(name="Researchers"))
    client.force_login(user)
    return client


def edit(client, study, **changes):
    """Send the study's form back as it came, with these changes."""
    url = f"/admin/studies/study/{study.pk}/change/"
    context = client.get(url).context
    formsets = [inline.formset for inline in context["inline_admin_formsets"]]
    forms = [
        context["adminform"].form,
        *(form for each in formsets for form in [each.management_form, *each]),
    ]
    data = {field.html_name: field.value() for form in forms for field in form} | changes
    return client.post(url, {k: v for k, v in data.items() if v is not None and v is not False}, follow=True)


def test_a_researcher_sets_up_a_study_and_shapes_its_arms(researcher, round):
    researcher.post("/admin/studies/study/add/", {"round": round.pk, "rules": ["fairfeed", "random"]})
    study = Study.objects.get()
    assert {key.split("_")[0] for key in study.questions.values_list("key", flat=True)} >= {
        "trust",
        "agency",
        "understanding",
    }
    added = {
        "arms-TOTAL_FORMS": 3,
        "arms-2-name": "swipe",
        "arms-2-feed_rule": "fairfeed",
        "arms-2-layout": "single",
    }
    edit(researcher, study, **added, **{"arms-1-DELETE": "on"})
    assert list(round.cohorts.order_by("pk").values_list("name", "layout")) == [
        ("fairfeed", "list"),
        ("swipe", "single"),
    ]
    assert round.log.filter(actor="researcher").count() == 2


@pytest.mark.parametrize(
    "changes", [{"arms-1-name": "fairfeed"}, {"arms-0-DELETE": "on", "arms-1-DELETE": "on"}]
)
def test_arms_need_names_of_their_own(researcher, study, changes):
    assertContains(edit(researcher, study, **changes), "a name of its own")


def test_only_a_changed_consent_text_is_a_new_version(researcher, study):
    edit(researcher, study, consent_text=study.consent.text.replace("\n", "\r\n"))
    edit(researcher, study, consent_text="Ask the institute.")
    assert (study.consent.version, study.consent.text, study.consents.count()) == (2, "Ask the institute.", 2)


def test_what_participants_have_met_is_frozen(researcher, round, study):
    take_part(round)
    edit(researcher, study, **{"arms-0-feed_rule": "newest"})
    assert Arm.objects.first().feed_rule == "fairfeed"
    assertContains(edit(researcher, study, **{"questions-0-text": "Other"}), "has answers")
    edit(researcher, study, **{"questions-0-DELETE": "on"})
    assert study.questions.count() == 7
    assert researcher.post(f"/admin/studies/study/{study.pk}/delete/", {"post": "yes"}).status_code == 403


def test_an_unused_study_can_be_deleted(researcher, round, study):
    researcher.post(f"/admin/studies/study/{study.pk}/delete/", {"post": "yes"})
    assert not round.cohorts.exists()


def test_one_action_simulates_from_the_pilots_measurements(researcher, round, study, monkeypatch):
    monkeypatch.setattr("fairfeed_web.lab.tasks.dispatch", lambda job_id: None)
    url = f"/admin/studies/study/{study.pk}/simulate/"
    assertContains(researcher.post(url, follow=True), "nothing to simulate from")
    api = take_part(round)
    api.rate(api.cards()[0]["id"], -1)
    researcher.post(url)
    [policy] = Job.objects.get().scenario["policies"]
    assert (policy["mean_cards"], policy["target_reject_share"]) == (4, 0.25)


def test_the_page_offers_the_export(researcher, round, study):
    take_part(round)
    assertContains(researcher.get(f"/admin/studies/study/{study.pk}/results/"), "1 participant<")
    assert (
        len(researcher.post(f"/admin/studies/study/{study.pk}/export/", {"json": ""}).json()["ratings"]) == 3
    )
