from hypothesis import given
from hypothesis import strategies as st
from pytest_django.asserts import assertContains

from fairfeed_web.core.web import theme
from tests.factories import make_round


def test_contrast_is_wcags():
    assert round(theme.contrast(b"\xff\xff\xff", b"\x76\x76\x76"), 2) == 4.54


@given(st.binary(min_size=3, max_size=3))
def test_any_colour_becomes_readable(colour):
    assert theme.contrast(bytes.fromhex("f6f5f1"), bytes.fromhex(theme.readable(colour.hex()))) >= 4.5


def test_a_round_wears_its_citys_name_and_colour(db, client):
    make_round(city_name="Ulm", colour="#003A70")
    page = client.get("/r/town/")
    assertContains(page, "· Ulm</title>")
    assertContains(page, "/theme/003a70.css")
    assertContains(client.get("/theme/003a70.css"), "--brand: #003a70")
