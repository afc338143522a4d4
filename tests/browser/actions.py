from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE = {"width": 375, "height": 667}
DESKTOP = {"width": 1280, "height": 800}
NARROW = {"width": 320, "height": 640}
RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]


def press(scope, name):
    scope.get_by_role("button", name=name).click()


def on_top(page):
    return page.locator(".deck .card:not(.past):visible")


def before(page):
    return page.locator(".deck .past:visible")


def tap(page, name):
    """Rates the card on top, and returns its title."""
    title, number = on_top(page).locator("h2").inner_text(), on_top(page).get_attribute("id")
    on_top(page).locator(f".values .{name.lower()}").click()
    expect(before(page)).to_have_id(number)
    return title


def barriers(page):
    """What axe finds on the page, and whether it scrolls sideways."""
    page.wait_for_load_state()
    found = Axe().run(page, options={"runOnly": RULES, "resultTypes": ["violations"]}).response["violations"]
    problems = [f"{page.url}: {rule['id']} at {rule['nodes'][0]['html'][:120]}" for rule in found]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        problems.append(f"{page.url}: scrolls sideways")
    size = page.viewport_size
    page.set_viewport_size(PHONE)
    page.evaluate("document.documentElement.style.fontSize = '200%'")
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        problems.append(f"{page.url}: scrolls sideways at twice the text size")
    page.evaluate("document.documentElement.style.fontSize = ''")
    page.set_viewport_size(size)
    return problems


def tab_to(page, name):
    """Press Tab until the control with this name has the focus."""
    label = "e => e.getAttribute('aria-label') ?? (e.labels?.[0] ?? e).innerText"
    for _ in range(120):
        page.keyboard.press("Tab")
        if (
            page.evaluate(f"({label})(document.activeElement)").startswith(name)
            and page.locator(":focus").count()
        ):
            return
    raise AssertionError(f"Tab never reaches “{name}”")
