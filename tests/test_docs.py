import re

import pytest

from tests.factories import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_every_environment_variable_is_documented():
    source = "".join(
        (CHECKOUT / "fairfeed_web" / name).read_text() for name in ("settings.py", "environment.py")
    )
    documented = "".join(page.read_text() for page in PAGES)
    variables = set(re.findall(r'"((?:FAIRFEED|OPENAI)_\w+|\w+_URL)"', source))
    assert len(variables) > 10
    assert {name for name in variables if name not in documented} == set()
