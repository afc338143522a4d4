import re
from typing import Any

from django import forms
from django.http import HttpRequest

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.forms import TextAreaField
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.ideas import drafts
from fairfeed_web.ideas.models import MAX_PER_CITIZEN, Seen
from fairfeed_web.ideas.reviewing import Wording
from fairfeed_web.rounds import sizes
from fairfeed_web.rounds.admin.optimistic_locking import Fresh
from fairfeed_web.rounds.browsing import MAX_DISTRICTS
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.models.proposal import MAX_REASON

MAX_REASONS = 20


def number_in(text: str) -> int:
    """0 for what is no id."""
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else 0


def seen_in(request: HttpRequest, name: str = "idea") -> list[Seen]:
    """Each value is an `Idea.as_seen`."""
    pairs = [value.partition(":") for value in request.POST.getlist(name)]
    if not pairs:
        raise Refusal(say("Nothing was changed: no idea was chosen."))
    return [Seen(number_in(pk), number_in(version)) for pk, _, version in pairs]


def reason_in(request: HttpRequest) -> str:
    """A stock reason, staff's own words, or both."""
    return f"{request.POST.get('reason', '')} {request.POST.get('own_reason', '')}"


class WordingForm(forms.Form):
    title = forms.CharField(label=say_lazy("Title"), max_length=sizes.MAX_TITLE)
    description = TextAreaField(
        label=say_lazy("Description"),
        max_length=sizes.MAX_DESCRIPTION,
        required=False,
        widget=forms.Textarea({"rows": 6}),
    )
    topic = forms.ChoiceField(label=say_lazy("Topic"), required=False)
    district = forms.CharField(label=say_lazy("District"), max_length=sizes.MAX_DISTRICT, required=False)
    cost = forms.DecimalField(
        label=say_lazy("Cost, if known"), min_value=0, max_digits=14, decimal_places=2, required=False
    )
    with_picture = forms.BooleanField(label=say_lazy("Publish the picture"), required=False)
    picture_description = forms.CharField(
        label=say_lazy("Description of the picture"), max_length=300, required=False
    )

    def __init__(self, round: Round, data: Any = None, **options: Any) -> None:
        super().__init__(data, use_required_attribute=False, **options)
        topic = self.fields["topic"]
        assert isinstance(topic, forms.ChoiceField)
        topic.choices = [("", "–"), *((name, name) for name in round.topics.values_list("name", flat=True))]

    def clean_title(self) -> str:
        if not drafts.is_visible(title := one_line(self.cleaned_data["title"])):
            raise forms.ValidationError(self.fields["title"].error_messages["required"])
        return title[: sizes.MAX_TITLE]

    def wording(self) -> Wording:
        tidied = {
            "description": drafts.paragraphs(self.cleaned_data["description"]),
            "district": one_line(self.cleaned_data["district"]),
            "picture_description": one_line(self.cleaned_data["picture_description"])[:300],
        }
        return Wording(**self.cleaned_data | tidied)


class LinesField(forms.Field):
    widget = forms.Textarea({"rows": 8})

    def __init__(self, most: int, longest: int, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.most, self.longest = most, longest

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[str]:
        lines = list(dict.fromkeys(filter(None, map(one_line, (value or "").splitlines()))))
        if len(lines) > self.most or any(len(line) > self.longest for line in lines):
            raise forms.ValidationError(
                say(
                    "Use at most %(most)s lines of %(longest)s characters.",
                    most=self.most,
                    longest=self.longest,
                )
            )
        return lines


class SetupForm(Fresh, forms.Form):
    per_citizen = forms.IntegerField(
        label=say_lazy("Ideas for each person"),
        min_value=1,
        max_value=MAX_PER_CITIZEN,
        help_text=say_lazy("A lower number removes no idea that has been sent."),
    )
    districts = LinesField(
        MAX_DISTRICTS,
        sizes.MAX_DISTRICT,
        label=say_lazy("Districts"),
        help_text=say_lazy("One on each line. The form also offers the districts that proposals name."),
    )
    reasons = LinesField(
        MAX_REASONS,
        MAX_REASON,
        label=say_lazy("Stock reasons for declining"),
        help_text=say_lazy("One on each line. Ideas that have been declined keep their reason."),
    )
