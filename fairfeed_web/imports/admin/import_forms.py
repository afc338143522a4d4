from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.imports import files
from fairfeed_web.imports.files.formats._code_pages import PAGES
from fairfeed_web.imports.files.messages import FIELD_NAMES
from fairfeed_web.rounds.models.round import validate_language

LEAVE_OUT = "\N{EM DASH}"
LABELS = {
    "id": say_lazy("Number"),
    "submitted": say_lazy("Date submitted"),
    "comments": say_lazy("Number of comments"),
}
AS_FOUND = ("", say_lazy("As the file shows"))
ENCODINGS = [
    ("utf-8", "UTF-8"),
    ("utf-16", "UTF-16"),
    ("cp1252", say_lazy("Western European (Windows)")),
    ("cp1250", say_lazy("Central European (Windows)")),
    ("cp1251", say_lazy("Cyrillic (Windows)")),
    ("cp1253", say_lazy("Greek (Windows)")),
    ("cp1254", say_lazy("Turkish (Windows)")),
    ("cp1257", say_lazy("Baltic (Windows)")),
    ("mac_roman", say_lazy("Western European (Mac)")),
    ("cp850", say_lazy("Western European (DOS)")),
]
ENCODINGS += [(page, page) for page in PAGES if page not in dict(ENCODINGS)]


class UploadForm(forms.Form):
    file = forms.FileField(label=say_lazy("File"), max_length=255)

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > files.MAX_BYTES:
            raise forms.ValidationError(
                say("The file is larger than %(max_bytes)s MB. Split it.", max_bytes=files.MAX_BYTES >> 20)
            )
        return file


class AnyValuesField(forms.MultipleChoiceField):
    """Its choices come from the file, which is read only with what was chosen."""

    def valid_value(self, value: str) -> bool:
        return len(value) <= 100


class ReadingForm(forms.Form):
    """What a clerk can tell the reader. Whatever she leaves empty is worked out from the file."""

    upload = forms.CharField(widget=forms.HiddenInput)
    name = forms.CharField(max_length=255, widget=forms.HiddenInput)
    sheet = forms.CharField(
        label=say_lazy("Sheet"), max_length=255, required=False, strip=False, widget=forms.Select
    )
    date_order = forms.ChoiceField(
        label=say_lazy("Date order"),
        choices=[
            AS_FOUND,
            ("dmy", say_lazy("Day first: 31/12/2026")),
            ("mdy", say_lazy("Month first: 12/31/2026")),
        ],
        required=False,
    )
    decimal = forms.ChoiceField(
        label=say_lazy("Decimal mark"),
        choices=[AS_FOUND, (".", say_lazy("Point: 1,200.50")), (",", say_lazy("Comma: 1.200,50"))],
        required=False,
    )
    encoding = forms.ChoiceField(label=say_lazy("Encoding"), choices=[AS_FOUND, *ENCODINGS], required=False)
    language = forms.CharField(
        label=say_lazy("Language (en, de, …)"), max_length=3, validators=[validate_language], required=False
    )
    keep_html = forms.BooleanField(label=say_lazy("Keep HTML as typed"), required=False)
    not_eligible = AnyValuesField(
        label=say_lazy("These statuses also mean “not eligible”"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in files.FIELDS:
            label = LABELS.get(field, FIELD_NAMES[field].capitalize())
            self.fields[field] = forms.CharField(
                label=label, required=False, strip=False, widget=forms.Select
            )

    def options(self) -> dict[str, Any]:
        """The keyword arguments of `read_proposals`."""
        given = {name: value for name, value in self.cleaned_data.items() if value}
        columns = {
            name: "" if given[name] == LEAVE_OUT else given[name] for name in files.FIELDS if name in given
        }
        notation = {name: given.get(name) for name in ("date_order", "decimal", "encoding", "language")}
        return {"columns": columns, **notation} | {
            name: given[name] for name in ("keep_html", "not_eligible", "sheet") if name in given
        }

    def offer(
        self,
        headers: list[str],
        used: dict[str, str],
        statuses: dict[str, int] | None = None,
        *,
        sheets: Sequence[str] = (),
        sheet: str | None = None,
    ) -> None:
        if len(sheets) > 1:
            chosen = self.cleaned_data.get("sheet")
            self.fields["sheet"].widget.choices = [
                (
                    "",
                    say("Guessed: %(header)s", header=sheet[:60])
                    if sheet and not chosen
                    else say("Automatic"),
                ),
                *((name, name[:60]) for name in sheets),
            ]
        else:
            del self.fields["sheet"]
        if statuses:
            self.fields["not_eligible"].widget.choices = [
                (value, f"{value} ({count})") for value, count in statuses.items()
            ]
        else:
            del self.fields["not_eligible"]
        for field in files.FIELDS:
            guessed = field in used and not self.cleaned_data.get(field)
            self.fields[field].widget.choices = [
                ("", say("Guessed: %(header)s", header=used[field][:60]) if guessed else say("Automatic")),
                *([] if field == "title" else [(LEAVE_OUT, say("Do not import"))]),
                *((header, header[:60]) for header in dict.fromkeys(headers)),
            ]
