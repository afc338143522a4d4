import base64

import pytest
from django.contrib.auth.models import User

from fairfeed_web.core.access.throttles import client_address


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1", "192.0.2.1"),
        (1, "203.0.113.9, 192.0.2.1", "192.0.2.1"),
        (2, "203.0.113.9, 192.0.2.1:4711, 10.0.0.1", "192.0.2.1"),
        (1, "", "127.0.0.1"),
        (1, "[2001:db8::7]:443", "2001:db8::/64"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
        (1, "nonsense", "unknown"),
    ],
)
def test_only_the_proxies_word_counts_for_an_address(rf, settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    assert client_address(rf.get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address


@pytest.mark.parametrize("page", ["/admin/login/", "/lab/login/"])
def test_wrong_passwords_are_throttled_without_locking_out_other_addresses(db, client, page):
    User.objects.create_superuser("clerk", password="right")

    def attempt(password, **extras):
        return client.post(page, {"username": "clerk", "password": password}, **extras).status_code

    assert [attempt("wrong") for _ in range(5)] == [200] * 5
    assert attempt("right") == 429
    assert attempt("right", REMOTE_ADDR="192.0.2.1") == 302


@pytest.mark.parametrize("name", [b"clerk", b"a\0b"])
def test_the_api_is_no_way_around_it(db, client, name):
    headers = {"Authorization": "Basic " + base64.b64encode(name + b":wrong").decode()}
    statuses = [client.get("/api/v1/simulations/", headers=headers).status_code for _ in range(6)]
    assert statuses == [401] * 5 + [429]
