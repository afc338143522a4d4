from typing import Any

from django import forms

from fairfeed_web.core.web.forms import TextAreaField
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds.admin.optimistic_locking import FreshForm
from fairfeed_web.rounds.models import Round, Rule
from fairfeed_web.rounds.models.round import feed_rule_choices
from fairfeed_web.studies.models import MAX_CONSENT, Arm, Question, Study


class NewStudyForm(FreshForm):
    round = forms.ModelChoiceField(Round.objects.none(), label=say_lazy("Round"))
    rules = forms.MultipleChoiceField(
        label=say_lazy("Arms"),
        choices=feed_rule_choices,
        initial=[Rule.FAIRFEED, Rule.RANDOM],
        widget=forms.CheckboxSelectMultiple,
        help_text=say_lazy(
            "On the next page you can add arms, choose their layouts, and edit the consent text "
            "and questions."
        ),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["round"].queryset = Round.objects.real().unclosed().filter(study=None)  # type: ignore[attr-defined]


class StudyForm(FreshForm):
    consent_text = TextAreaField(
        label=say_lazy("Consent text"),
        max_length=MAX_CONSENT,
        widget=forms.Textarea({"rows": 11, "class": "vLargeTextField"}),
        help_text=say_lazy(
            "Add who is responsible and whom to ask. Each edit is a new version; earlier ones are kept."
        ),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["consent_text"] = self.instance.consent.text


class ArmForm(forms.ModelForm):
    name = forms.CharField(label=say_lazy("Name"), max_length=100)
    feed_rule = forms.ChoiceField(
        label=say_lazy("Feed rule"), choices=feed_rule_choices, initial=Rule.FAIRFEED
    )

    def clean_name(self) -> str:
        if not (name := one_line(self.cleaned_data["name"])):
            raise forms.ValidationError(say("An arm needs a name."))
        return name


class ArmFormSet(forms.BaseInlineFormSet):
    instance: Study

    def clean(self) -> None:
        super().clean()
        if any(self.errors) or not self.has_changed():
            return
        # Locked until the admin's transaction ends, so that nobody is assigned meanwhile.
        if Study.objects.select_for_update(no_key=True).get(pk=self.instance.pk).assigned:
            raise forms.ValidationError(say("Participants have been assigned, so the arms are frozen."))
        kept: list[Arm] = [form.instance for form in self.forms if form not in self.deleted_forms]
        names = [arm.name for arm in kept if arm.name]
        if not names or len(set(names)) < len(names):
            raise forms.ValidationError(
                say("A study needs at least one arm, and each arm a name of its own.")
            )
        for arm in kept:
            if problem := self.instance.round.problem_with(arm.feed_rule):
                raise forms.ValidationError(problem)
        taken = self.instance.arms.values_list("name", "pk")
        if any(arm.name == name and arm.pk != pk for arm in kept for name, pk in taken):
            raise forms.ValidationError(say("Save once before giving one arm's name to another."))
        for form in self.forms:
            form.instance.round = self.instance.round


class QuestionForm(forms.ModelForm):
    instance: Question

    def clean(self) -> None:
        super().clean()
        if self.instance.pk and set(self.changed_data) - {"order"} and self.instance.answers.exists():
            raise forms.ValidationError(
                say("This question has answers, so it can only be moved. Add a new one instead.")
            )
