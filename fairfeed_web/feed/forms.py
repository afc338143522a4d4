from typing import Any

from django import forms

from fairfeed_web.feed.models import Reason, Value
from fairfeed_web.rounds.browsing import MAX_QUERY_LENGTH, district_choices, topic_choices
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.sizes import MAX_DISTRICT, MAX_TOPIC


class RatingForm(forms.Form):
    value = forms.TypedChoiceField(choices=Value.choices, coerce=int)
    reason = forms.ChoiceField(choices=Reason.choices, required=False)


class SearchForm(forms.Form):
    q = forms.CharField(max_length=MAX_QUERY_LENGTH, required=False)
    topic = forms.CharField(max_length=MAX_TOPIC, required=False)
    district = forms.CharField(max_length=MAX_DISTRICT, required=False)
    order = forms.IntegerField(min_value=0, max_value=2**53, required=False)

    def __init__(self, *args: Any, round: Round | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.topics, self.districts = (topic_choices(round), district_choices(round)) if round else ([], [])

    @property
    def filters(self) -> dict[str, str]:
        given = self.cleaned_data
        return {"words": given["q"], "topic": given["topic"], "district": given["district"]}
