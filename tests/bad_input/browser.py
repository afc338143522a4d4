"""A client that enforces CSRF, and reads the forms on a page."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urlencode, urljoin

from django.conf import settings
from django.test import Client

from fairfeed_web.citizens.visits import COOKIE
from tests.bad_input.city import undone

CSRF_TOKEN = "t" * 32


class Browser:
    """Each request starts from the same cookies and the same database."""

    def __init__(self, user=None, token=None):
        self.client = Client(enforce_csrf_checks=True, raise_request_exception=False)
        self.cookies = {settings.CSRF_COOKIE_NAME: CSRF_TOKEN}
        self.headers = {}
        if user:
            self.client.force_login(user)
            self.cookies[settings.SESSION_COOKIE_NAME] = self.client.session.session_key
        if token:
            self.cookies[COOKIE] = token
            self.headers["Authorization"] = f"Bearer {token}"

    def send(self, method, url, fields=(), *, csrf=True):
        """The response, whose `written` names the tables that the request wrote to."""
        self.client.cookies.clear()
        self.client.cookies.load(self.cookies)
        headers = self.headers | ({"X-CSRFToken": CSRF_TOKEN} if csrf else {})
        body, kind = urlencode(fields, doseq=True), "application/x-www-form-urlencoded"
        if url.startswith("/api/"):
            body, kind = "{}", "application/json"
        with undone() as written:
            response = self.client.generic(
                method, url, "" if method == "GET" else body, kind, headers=headers
            )
            response.body = response.getvalue().decode(errors="replace")
        response.written = written
        return response


@dataclass
class Form:
    method: str
    action: str
    fields: dict = field(default_factory=dict)  # as a browser would send them untouched
    names: list = field(default_factory=list)  # with those that it would leave out
    buttons: list = field(default_factory=list)


class Forms(HTMLParser):
    def __init__(self, url, html):
        super().__init__()
        self.url, self.found, self.control = url, [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, value, kind = attributes.get("name"), attributes.get("value") or "", attributes.get("type")
        if tag == "form":
            action = urljoin(self.url, attributes.get("action") or "")
            self.found.append(Form(attributes.get("method", "get").upper(), action))
        if not self.found:
            return
        form = self.found[-1]
        if tag == "option" and ("selected" in attributes or self.control not in form.fields):
            form.fields[self.control] = value
        if tag not in {"input", "button", "select", "textarea"} or not name or "__prefix__" in name:
            return
        self.control = name
        if name not in form.names:
            form.names.append(name)
        if tag == "button" or kind == "submit":
            form.buttons.append({name: value})
        elif tag != "select" and (kind not in {"checkbox", "radio"} or "checked" in attributes):
            form.fields[name] = value or ("on" if kind == "checkbox" else "")

    def handle_data(self, data):
        if self.lasttag == "textarea" and data.strip() and not self.found[-1].fields.get(self.control):
            self.found[-1].fields[self.control] = data.strip()
