import pytest

from onboarding.privacy import strip_contact_details


@pytest.mark.parametrize(
    "detail",
    [
        "ada.o'neil+city@mail.example.org",
        "jürgen@bücher.example",
        "ada (at) example (dot) org",
        "ada＠example.org",
        "+49 (0)89 123 456-78",
        "(617) 555-0123",
        "0171/2345678",
        "06.12.34.56.78",
        "555-0123",
    ],
)
def test_contact_details_are_removed(detail):
    assert strip_contact_details(f"Trees! Reach me on {detail}, thanks") == "Trees! Reach me on …, thanks"


@pytest.mark.parametrize(
    "text", ["Tempo 30", "bus 47 at 10:30", "the 2025-2026 budget", "1.000.000 Euro", "24/7"]
)
def test_other_numbers_stay(text):
    assert strip_contact_details(text) == text
