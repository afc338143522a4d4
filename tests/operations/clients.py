"""Citizens and staff, over real HTTP."""

import re
from functools import cached_property
from html.parser import HTMLParser

import requests

PASSWORD = "a long test password"


class Browser(requests.Session):
    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False
        self.headers["Connection"] = "close"  # so that any of the server's processes may get the next request

    def request(self, method, path, **options):
        return super().request(method, self.url + path, timeout=90, **options)

    def submit(self, path, files=None, **changes):
        """Send a page's form back with these changes."""
        fields = Fields(self.get(path).text).values | changes
        return self.post(path, fields, files=files, headers={"Origin": self.url}, allow_redirects=False)

    def log_in(self):
        assert self.submit("/admin/login/", username="admin", password=PASSWORD).status_code == 302
        self.headers["X-CSRFToken"] = self.cookies["csrftoken"]
        return self

    def admin_page(self, round):
        listed = self.get(f"/admin/rounds/round/?q={round.slug}").text
        return f"/admin/rounds/round/{max(map(int, re.findall(r'/admin/rounds/round/([0-9]+)/', listed)))}/"


class Fields(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values, self.select = {}, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self.select = given["name"]
        elif tag == "option" and "selected" in given:
            self.values[self.select] = given["value"]
        elif tag == "input" and "name" in given and given.get("type") not in {"submit", "checkbox", "file"}:
            self.values[given["name"]] = given.get("value", "")


class Round:
    def __init__(self, site, slug):
        self.site, self.slug, self.api = site, slug, f"/api/v1/rounds/{slug}/"

    def call(self, method, path, token=None, **body):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        with Browser(self.site.url) as browser:
            return browser.request(method, self.api + path, headers=headers, json=body or None)

    def command(self, name, *arguments):
        return self.site.command(name, "--round", self.slug, *arguments)

    def codes(self, count):
        return self.command("issue_codes", "--count", count).split()

    def join(self, **body):
        return Citizen(self, ok(self.call("POST", "join/", **body))["token"])

    @cached_property
    def external_ids(self):
        return {row["id"]: row["external_id"] for row in ok(self.call("GET", "proposals/"))["results"]}

    @property
    def ids(self):
        return list(self.external_ids)

    def audit(self):
        """It must pass. Returns how many ratings count, and how many citizens have rated."""
        return tuple(
            int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", self.command("audit"))
        )


class Citizen:
    def __init__(self, round, token):
        self.round, self.token = round, token

    def call(self, method, path, **body):
        return self.round.call(method, path, self.token, **body)

    def rate(self, proposal, value):
        return self.call("PUT", f"ratings/{proposal}/", value=value)

    def ratings(self):
        return {row["id"]: row["value"] for row in ok(self.call("GET", "ratings/"))["results"]}

    def onboard_and_rate(self, text="I want more trees"):
        signals = ok(self.call("POST", "interpret/", text=text))["signals"]
        assert ok(self.call("PUT", "interests/", signals=signals))["signals"]
        ok(self.rate(ok(self.call("GET", "feed/"))["cards"][0]["id"], 1))


def ok(response):
    assert response.ok, f"{response.status_code} {response.text}"
    return response.json()


def outcome(response):
    """Such as "200" or "409 round_closed"."""
    return str(response.status_code) + ("" if response.ok else f" {response.json()['code']}")
