from typing import Any

from django import forms
from django.db.models import QuerySet

from fairfeed_web.citizens import codes
from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds.models import Round

MAX_BATCH = 5000  # what a browser can print at once; `fairfeed issue_codes` makes larger ones


class IssueForm(forms.Form):
    count = forms.IntegerField(label=say_lazy("Number of codes"), min_value=1, max_value=MAX_BATCH)
    number = forms.IntegerField(widget=forms.HiddenInput)
    secret = forms.RegexField(r"\A[0-9a-f]{32}\Z", required=False, widget=forms.HiddenInput)


class BatchForm(forms.Form):
    batch = forms.IntegerField(min_value=1, max_value=10**9)

    def __init__(self, round: Round, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.round = round
        self.all_codes = VoterCode.objects.filter(batch__round=round)


class DeliveryForm(BatchForm):
    """The page that shows new codes sends them back for each download, since the server keeps none."""

    plain = forms.CharField(max_length=MAX_BATCH * 21)

    def issued(self) -> codes.Issued | None:
        if not self.is_valid():
            return None
        plain = self.cleaned_data["plain"].split()
        stored = self.all_codes.filter(batch__number=self.cleaned_data["batch"]).order_by("serial")
        if list(stored.values_list("digest", flat=True)) != [codes.digest(code) for code in plain]:
            return None
        return codes.Issued(stored[0].batch, plain)


class RevokeForm(BatchForm):
    code = forms.CharField(label=say_lazy("Code"), max_length=codes.MAX_TYPED, required=False)
    batch = forms.IntegerField(label=say_lazy("Batch"), min_value=1, max_value=10**9, required=False)
    serial = forms.IntegerField(
        label=say_lazy("Serial number"), min_value=1, max_value=codes.MAX_BATCH, required=False
    )

    chosen: QuerySet[VoterCode]
    label: str

    def clean(self) -> None:
        if self.errors:
            return
        code, batch, serial = (self.cleaned_data[name] for name in ("code", "batch", "serial"))
        if bool(code) == bool(batch):
            raise forms.ValidationError(say("Give either a code or a batch."))
        self.chosen = self.all_codes.filter(
            **{"digest": codes.digest(code)} if code else {"batch__number": batch}
        )
        if batch and serial:
            self.chosen = self.chosen.filter(serial=serial)
        if (first := self.chosen.first()) is None:
            raise forms.ValidationError(say("This round has no such code or batch."))
        # Lazy, since the log gets it in English.
        self.label = (
            say_lazy("code %(code)s", code=first)
            if code or serial
            else say_lazy("batch %(batch)s", batch=batch)
        )
