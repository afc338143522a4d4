"""A scenario as a form: the common keys as fields, and any others as TOML. The scenario's parser judges both."""

import tomllib
from typing import Any, get_args

import tomli_w
from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from fairfeed_web.lab.models import Job
from ranking import registry
from simulation.elections.pabulib import MAX_FILE_BYTES
from simulation.model.parameters import Rules
from simulation.scenario import (
    DRAWN_POOLS,
    MAX_BYTES,
    MAX_POLICIES,
    Scenario,
    ScenarioError,
    parse,
    parse_toml,
)
from simulation.scenario.presets import REPLAY, presets

ELECTION = "election.pb"  # stands for whichever file is uploaded


def choice(*names: str, **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(
        choices=[("", "(default)"), *zip(names, names, strict=True)], required=False, **options
    )


def rule_choice(name: str) -> forms.ChoiceField:
    return choice(*get_args(Rules.model_fields[name].annotation))


class TomlField(forms.CharField):
    def __init__(self, rows: int, **options: Any) -> None:
        widget = forms.Textarea({"rows": rows, "class": "code", "spellcheck": "false"})
        super().__init__(required=False, max_length=MAX_BYTES, widget=widget, **options)

    def clean(self, value: Any) -> dict[str, Any]:
        try:
            return tomllib.loads(super().clean(value))
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError(f"{self.label} are not valid TOML: {error}.") from None


class TableForm(forms.Form):
    """One table of a scenario. Keys that have no field of their own go into `more`."""

    @classmethod
    def initial_from(cls, table: dict[str, Any]) -> dict[str, Any]:
        others = {key: value for key, value in table.items() if key not in cls.base_fields}
        return table | {"more": tomli_w.dumps(others).strip()}

    def table(self) -> dict[str, Any]:
        filled = {key: value for key, value in self.cleaned_data.items() if value not in ("", None)}
        return dict(filled.pop("more", {})) | filled


class PolicyForm(TableForm):
    name = forms.CharField(required=False)
    feed = forms.ChoiceField(
        choices=lambda: [("", "(default)"), *((name, name) for name in registry.rules())], required=False
    )
    reject_rate = forms.FloatField(required=False, widget=forms.NumberInput({"step": "any"}))
    gate = rule_choice("gate")
    shortlist = rule_choice("shortlist")
    more = TomlField(2, label="More settings of this policy")


class PlanForm(TableForm):
    title = forms.CharField(required=False)
    description = forms.CharField(required=False, widget=forms.Textarea({"rows": 2}))
    pool = forms.ChoiceField(
        choices=[("", "(default)"), *zip(DRAWN_POOLS, DRAWN_POOLS, strict=True), (ELECTION, "real election")],
        required=False,
    )
    pools = forms.IntegerField(required=False)
    replications = forms.IntegerField(required=False)
    seed = forms.IntegerField(required=False)
    browsing = choice("fixed", "adaptive")
    entry = choice("uniform", "by_reach", label="Entry, in a real election")
    more = TomlField(6, label="More settings")

    @classmethod
    def initial_from(cls, table: dict[str, Any]) -> dict[str, Any]:
        replay = table.get("pool", "paper") not in DRAWN_POOLS
        return super().initial_from(table | ({"pool": ELECTION} if replay else {}))


class ElectionForm(forms.Form):
    """The file to replay: a new one, or else that of the job which is being changed."""

    election = forms.FileField(label="The election’s Pabulib file (.pb)", required=False)
    same_as = forms.ModelChoiceField(Job.objects.all(), required=False, widget=forms.HiddenInput)

    def attach(self, scenario: Scenario) -> Scenario:
        if not self.is_valid():
            raise ScenarioError("pool", str(next(iter(self.errors.values()))[0]))
        if file := self.cleaned_data["election"]:
            return _replaying(scenario, file)
        if (job := self.cleaned_data["same_as"]) and (ballots := job.ballots()):
            return scenario.replaying(job.scenario["pool"], ballots)
        raise ScenarioError("pool", "choose the Pabulib file of the election to replay.")


def _replaying(scenario: Scenario, file: UploadedFile) -> Scenario:
    return scenario.replaying(file.name or ELECTION, file.read(MAX_FILE_BYTES + 1))


PolicyFormSet = forms.formset_factory(
    PolicyForm,
    extra=1,
    max_num=MAX_POLICIES,
    absolute_max=MAX_POLICIES + 1,
    validate_max=True,
    can_delete=True,
)


class ScenarioEditor:
    def __init__(
        self,
        data: QueryDict | None = None,
        template: dict[str, Any] | None = None,
        files: MultiValueDict[str, UploadedFile] | None = None,
        same_as: str | None = None,
    ) -> None:
        self.election = ElectionForm(data, files, initial={"same_as": same_as}, label_suffix="")
        top = dict(template or {})
        policies = [PolicyForm.initial_from(policy) for policy in top.pop("policies", [])]
        self.plan = PlanForm(data, initial=PlanForm.initial_from(top), label_suffix="")
        self.policies = PolicyFormSet(
            data, initial=policies, prefix="policy", form_kwargs={"label_suffix": ""}
        )

    @property
    def is_replay(self) -> bool:
        return bool(self.plan["pool"].value() == ELECTION)

    def scenario(self, with_election: bool = True) -> Scenario | None:
        """The scenario, or None with the reasons among the plan's errors."""
        if not self.policies.is_valid():
            for problem in self.policies.non_form_errors():
                self.plan.add_error(None, str(problem))
            for number, form in enumerate(self.policies, 1):
                for name, problems in form.errors.items():
                    self.plan.add_error(None, f"policies[{number}].{name}: {problems[0]}")
        if not self.plan.is_valid():
            return None
        tables = [form.table() for form in self.policies if not form.cleaned_data.pop("DELETE", False)]
        try:
            scenario = parse(self.plan.table() | {"policies": [table for table in tables if table]})
            return self.election.attach(scenario) if scenario.is_replay and with_election else scenario
        except ScenarioError as error:
            self.plan.add_error(error.field if error.field in self.plan.fields else None, str(error))
            return None


class UploadForm(forms.Form):
    file = forms.FileField(label="A scenario (.toml) or a Pabulib election (.pb)")

    def clean_file(self) -> Scenario:
        file = self.cleaned_data["file"]
        try:
            if file.name.lower().endswith(".pb"):
                return _replaying(presets()[REPLAY], file)
            return parse_toml(file.read(MAX_BYTES + 1))
        except ScenarioError as error:
            raise forms.ValidationError(str(error)) from None
