import re
from decimal import Decimal

from django import forms

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds.models.round import validate_country

BUDGET = forms.DecimalField(required=False, min_value=Decimal("0.01"), max_digits=15, decimal_places=2)


def read_budget(text: str | None) -> Decimal | None:
    try:
        budget: Decimal | None = BUDGET.clean(text)
    except forms.ValidationError as error:
        raise Refusal(f"Budget: {error.messages[0]}") from None
    return budget


def read_locales(text: str | None) -> list[str]:
    locales = (text or "").replace(",", " ").split()
    if len(locales) > 50 or not all(
        re.fullmatch(r"[a-z]{2,3}(?:-[A-Za-z]{2,4})?", locale) for locale in locales
    ):
        raise Refusal(say("Languages: write up to 50 codes, such as en,ca,pt-BR."))
    return list(dict.fromkeys(locales))


def read_country(text: str | None) -> str:
    try:
        if code := (text or "").strip().upper():
            validate_country(code)
    except forms.ValidationError as error:
        raise Refusal(say("Country: %(messages)s", messages=error.messages[0])) from None
    return code
