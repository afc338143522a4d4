from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fairfeed_web.core.web.forms import TextAreaField as TextAreaField
from fairfeed_web.rounds.browsing import district_choices, topic_choices
from fairfeed_web.rounds.models import Round
from onboarding.signals import MAX_PHRASE_LENGTH, MAX_SIGNALS, MAX_TEXT_LENGTH


class DescribeForm(forms.Form):
    text = TextAreaField(
        required=False,
        max_length=MAX_TEXT_LENGTH,
        error_messages={"max_length": _("Please write at most %(limit_value)s characters.")},
    )
    topics = forms.MultipleChoiceField(required=False)
    district = forms.ChoiceField(required=False)

    def __init__(self, round: Round, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.topic_names = [topic.name for topic in topic_choices(round)]
        self.fields["topics"].choices = [(name, name) for name in self.topic_names]  # type: ignore[attr-defined]
        self.district_names = [name for name, _ in district_choices(round) if len(name) <= MAX_PHRASE_LENGTH]
        self.fields["district"].choices = [(name, name) for name in self.district_names]  # type: ignore[attr-defined]

    def clean_topics(self) -> list[str]:
        topics: list[str] = self.cleaned_data["topics"]
        if len(topics) > MAX_SIGNALS:
            raise forms.ValidationError(_("Please choose at most %(limit)s topics.") % {"limit": MAX_SIGNALS})
        return topics


class ChipForm(forms.Form):
    action = forms.ChoiceField(
        choices=[(name, name) for name in ("want", "avoid", "remove", "choose", "confirm", "discard")]
    )
    remedy = forms.CharField(required=False, max_length=MAX_PHRASE_LENGTH)
    phrase = forms.CharField(
        required=False,
        max_length=MAX_PHRASE_LENGTH,
        error_messages={"max_length": _("Please use at most %(limit_value)s characters.")},
    )
