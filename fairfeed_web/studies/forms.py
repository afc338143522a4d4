from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fairfeed_web.interests.forms import TextAreaField
from fairfeed_web.studies.models import MAX_ANSWER, Kind, Question, Study
from onboarding.signals import printable


class ConsentForm(forms.Form):
    consent = forms.TypedChoiceField(
        choices=[("yes", "yes"), ("no", "no")], coerce=lambda word: word == "yes"
    )
    version = forms.IntegerField(min_value=1, max_value=10**9)


class QuestionnaireForm(forms.Form):
    """She may leave any question out."""

    def __init__(self, study: Study, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.questions = list(study.questions.all())
        for question in self.questions:
            self.fields[question.key] = _field(question)

    @property
    def items(self) -> list[tuple[Question, forms.BoundField]]:
        return [(question, self[question.key]) for question in self.questions]

    @property
    def answers(self) -> dict[Question, int | str]:
        given = {question: self.cleaned_data[question.key] for question in self.questions}
        return {q: printable(value) if q.kind == Kind.TEXT else value for q, value in given.items() if value}


def _field(question: Question) -> forms.Field:
    if question.kind == Kind.TEXT:
        too_long = _("Please write at most %(limit_value)s characters.")
        return TextAreaField(required=False, max_length=MAX_ANSWER, error_messages={"max_length": too_long})
    points = [(point, point) for point in range(1, question.points + 1)]
    return forms.TypedChoiceField(choices=points, coerce=int, required=False)
