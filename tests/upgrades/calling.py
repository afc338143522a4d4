"""For the two scripts, which run in a process of their own against a real data folder."""

import json
import os

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "fairfeed_web.settings"
django.setup()

from django.test import Client  # noqa: E402

client = Client(headers={"Host": "localhost"})


def call(slug, method, route, token="", **body):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    url = f"/api/v1/rounds/{slug}/{route}"
    return client.generic(
        method, url, json.dumps(body) if body else "", "application/json", headers=headers
    ).json()


def holds(then, now):
    """Today's answer may have further keys."""
    if isinstance(then, dict):
        return all(holds(value, now[key]) for key, value in then.items())
    if isinstance(then, list):
        return len(then) == len(now) and all(map(holds, then, now))
    return then == now
