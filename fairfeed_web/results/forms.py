from decimal import Decimal

from django import forms

from fairfeed_web.core.errors import Refusal

BUDGET = forms.DecimalField(required=False, min_value=Decimal("0.01"), max_digits=15, decimal_places=2)


def read_budget(text: str | None) -> Decimal | None:
    try:
        budget: Decimal | None = BUDGET.clean(text)
    except forms.ValidationError as error:
        raise Refusal(f"Budget: {error.messages[0]}") from None
    return budget
