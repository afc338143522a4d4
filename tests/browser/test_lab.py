import re

import pytest
from playwright.sync_api import expect

from tests.processes import serving

pytestmark = pytest.mark.browser


def test_with_no_redis_the_demo_runs_a_job_and_shows_its_charts(tmp_path, open_page):
    with serving(tmp_path, "demo") as demo:
        page = open_page(f"{demo.url}/lab/")
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").fill(
            re.search(r"password (\S+)\)", (tmp_path / "server.log").read_text())[1]
        )
        page.get_by_role("button", name="Sign in").click()
        page.locator(".presets a").first.click()
        page.get_by_label("Replications").fill("2")
        page.get_by_role("button", name="Start the simulation").click()

        expect(page.get_by_role("progressbar")).to_be_visible()
        chart = page.locator(".charts img").first
        expect(chart).to_be_visible(timeout=150_000)
        expect(chart).not_to_have_js_property("naturalWidth", 0)
        expect(page.get_by_role("row", name="Coverage").first).to_contain_text("[")
