import pytest
from django.contrib.auth.models import User

from fairfeed_web.rounds.admin.tools import tool_url
from tests.browser.actions import press
from tests.factories import import_csv, make_round

pytestmark = pytest.mark.browser

WORD = "W" * 80
SPILLING = """() => [document.documentElement, ...document.querySelectorAll(".results, .main, #changelist-filter")]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.id || box.className || box.tagName)"""


def test_a_title_of_eighty_unbroken_letters_wraps(live_server, open_page):
    User.objects.create_superuser("admin", password="pw")
    round = make_round(size=0, title=WORD)
    import_csv(round, f"id,title,topics,district\n1,{WORD},{WORD},{WORD}")
    page = open_page(f"{live_server.url}/admin/", viewport={"width": 1280, "height": 900})
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill("pw")
    press(page, "Log in")
    paths = [f"/admin/rounds/{model}/" for model in ("round", "proposal", "topic")]
    paths += [f"/admin/rounds/proposal/{round.proposals.get().pk}/{end}/" for end in ("change", "delete")]
    paths += [tool_url(name, round) for name in ("checklist", "change", "topics", "log")]
    spilling = {}
    for path in paths:
        page.goto(live_server.url + path)
        assert WORD in page.content()
        spilling[path] = page.evaluate(SPILLING)
    assert {path: boxes for path, boxes in spilling.items() if boxes} == {}
