from django import forms

from fairfeed_web.feed.models import Reason, Value
from fairfeed_web.rounds.browsing import MAX_QUERY_LENGTH
from fairfeed_web.rounds.files import MAX_TOPIC


class RatingForm(forms.Form):
    value = forms.TypedChoiceField(choices=Value.choices, coerce=int)
    reason = forms.ChoiceField(choices=Reason.choices, required=False)


class SearchForm(forms.Form):
    q = forms.CharField(max_length=MAX_QUERY_LENGTH, required=False)
    topic = forms.CharField(max_length=MAX_TOPIC, required=False)
    order = forms.IntegerField(min_value=0, max_value=2**53, required=False)
