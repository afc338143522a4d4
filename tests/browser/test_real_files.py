import re

import pytest
from playwright.sync_api import expect

from tests.factories import shared_file
from tests.processes import serving

pytestmark = pytest.mark.browser

CITIES = {
    "cambridge": (
        "tables/cambridge_2017_ideas.csv",
        610,
        "safe bike lanes and more trees, but no public art",
        ["safe bike lanes", "trees", "public art"],
        r"bik|cycl|tree",
    ),
    "toulouse": (
        "pabulib/France_Toulouse_2024.pb",
        183,
        "des pistes cyclables et plus d'arbres, mais pas de parkings",
        ["pistes cyclables", "arbres", "parkings"],
        r"cycl|vélo|arbre|arbor|végétal|plant|verger|forêt",
    ),
}


@pytest.mark.parametrize(("name", "size", "text", "chips", "subject"), CITIES.values(), ids=CITIES)
def test_the_demo_serves_a_real_city(tmp_path, open_page, name, size, text, chips, subject):
    with serving(tmp_path, "demo", shared_file(name)) as demo:
        page = open_page(demo.url)
        page.get_by_role("link", name="Take part").click()
        expect(page.get_by_text(f"20 of the {size} proposals")).to_be_visible()
        page.get_by_label("What would you like").fill(text)
        page.get_by_role("button", name="Continue").click()
        expect(page.locator(".chip.want strong")).to_have_text(chips[:2], timeout=30_000)
        expect(page.locator(".chip.avoid strong")).to_have_text(chips[2:])
        page.get_by_role("button", name="Build my feed").click()

        expect(page.locator(".card")).to_have_count(10)
        assert (
            page.locator(".card.boosted, .sample").count() == 0
        )  # an imported round gets no simulated ratings
        texts = page.locator(".card").evaluate_all(
            "cards => cards.map(c => [...c.querySelectorAll('h2, .text')].map(e => e.textContent).join())"
        )
        assert sum(bool(re.search(subject, text, re.IGNORECASE)) for text in texts) >= 7, texts
