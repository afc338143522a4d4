import io

import pytest
from PIL import Image, ImageChops, ImageDraw

from fairfeed_web.core import pictures
from fairfeed_web.rounds import sharing
from fairfeed_web.rounds.models import Round


def scaled(image, **options):
    image.save(file := io.BytesIO(), "PNG", **options)
    return Image.open(pictures.prepare(file)).convert("RGBA")


def plan():
    image = Image.new("L", (2400, 60), 255)
    for x in range(10, 2400, 25):
        ImageDraw.Draw(image).line((x, 0, x, 60), 0)
    return image


@pytest.mark.parametrize("mode", ["1", "P"])
def test_thin_lines_are_scaled_as_in_a_greyscale_picture(mode):
    difference = ImageChops.difference(scaled(plan().convert(mode)), scaled(plan()))
    assert max(most for _, most in difference.getextrema()) <= 8


@pytest.mark.parametrize("mode", ["1", "L", "P"])
def test_thin_lines_on_a_transparent_ground_all_stay(mode):
    opacity = scaled(plan().convert(mode), transparency=255).getchannel("A")
    assert all(60 < opacity.getpixel((x // 2, 15)) < 200 for x in range(10, 2400, 25))
    assert opacity.getpixel((11, 15)) == 0


def test_a_palette_picture_is_still_turned_upright():
    (exif := Image.Exif())[0x0112] = 6
    assert scaled(plan().convert("P"), exif=exif).size == (30, 1200)


def card(title, city="Alderwick"):
    return sharing.card(Round(title="Budget", city_name=city), title)


@pytest.mark.parametrize(
    "title",
    [
        "More trees 🌳",
        "🌳🌳 More trees",
        "More🌳trees",
        "More trees 👍🏽",
        "More trees 🚴\u200d♀\ufe0f",
        "More trees 🇩🇪",
        "More trees \U0001f3f4\U000e0067\U000e0062\U000e007f",
        "More trees \U0001fae9",  # newer than Python's tables
        "More\ttrees\n",
    ],
)
def test_a_shared_title_keeps_its_words_without_the_emoji(title):
    assert card(title) == card("More trees") != card("")


def test_the_caption_keeps_its_words_too():
    assert card("Trees", "Alderwick 🏰") == card("Trees") != card("Trees", "")


def test_signs_that_the_font_has_stay_and_words_are_never_left_out():
    assert card("Water at 20°") != card("Water at 20")
    assert card("No 駐車場 here") == card("")
