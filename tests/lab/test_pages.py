import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from fairfeed_web.lab.models import Job
from simulation.scenario import parse
from simulation.scenario.presets import presets
from tests.lab.scenarios import SMALL

API = "/api/v1/simulations/"


def form_data(page):
    """What a browser would send if she changed nothing."""
    forms = [page.context["form"], page.context["policies"].management_form, *page.context["policies"]]
    return {field.html_name: field.value() for form in forms for field in form if field.value() is not None}


@pytest.mark.parametrize("name", [name for name, preset in presets().items() if not preset.is_replay])
def test_a_preset_survives_the_form(lab, name):
    lab.post("/lab/new/", form_data(lab.get("/lab/new/", {"preset": name})))
    assert parse(Job.objects.get().scenario).cases == presets()[name].cases


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"more": "citizenz = 5"}, "citizenz"),
        ({"more": "= broken"}, "not valid TOML"),
        ({"policy-0-reject_rate": 2}, "policies[1].reject_rate"),
        ({"policy-0-reject_rate": "x"}, "policies[1].reject_rate"),
        ({"replications": 19_000}, "the limit is"),
        ({"policy-TOTAL_FORMS": "x"}, "ManagementForm"),
    ],
)
def test_a_mistake_is_named_at_once(lab, change, named):
    page = lab.post("/lab/new/", form_data(lab.get("/lab/new/")) | change)
    assert (page.status_code, named in page.text, Job.objects.count()) == (400, True, 0)


def test_an_uploaded_scenario_runs_and_its_files_download(lab, queue):
    editor = lab.post("/lab/upload/", {"file": SimpleUploadedFile("small.toml", SMALL.encode())})
    url = lab.post("/lab/new/", form_data(editor)).url
    assert "0 of 12 runs" in lab.get(url).text
    queue.drain()
    assert "Paired differences" in lab.get(url).text
    assert lab.get(f"{url}files/runs.csv").text.count("\n") == 13
    assert lab.post(f"{url}rerun/").url != url


def test_only_researchers_get_in(client, db):
    assert client.get("/lab/").url.startswith("/lab/login/")
    assert client.get(API).status_code == 401
    client.force_login(User.objects.create_user("clerk", is_staff=True))
    assert [client.get(url).status_code for url in ("/lab/", "/lab/new/", API)] == [403] * 3


def test_the_admin_leads_to_the_lab(admin_client, round):
    assert "Town budget" in admin_client.get(f"/admin/rounds/round/{round.pk}/simulate/", follow=True).text
    assert "Start from a preset" in admin_client.get("/admin/lab/job/add/", follow=True).text


def test_the_api_starts_reads_and_cancels(lab, queue):
    def start(body):
        return lab.post(API, body, content_type="application/json")

    assert "pools" in start({"scenario": {"pools": -1, "policies": [{}]}}).json()["detail"]
    job, other = start({"scenario": SMALL}).json(), start({"preset": "quick"}).json()
    assert lab.post(f"{API}{other['id']}/cancel/").json()["status"] == "cancelled"
    queue.drain()
    job = lab.get(f"{API}{job['id']}/").json()
    assert [policy["name"] for policy in job["summary"]["policies"]] == ["random", "fairfeed"]
    assert lab.get(f"{API}{job['id']}/files/{job['files'][0]}/")["Content-Type"] == "image/png"
