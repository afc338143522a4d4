"""The form behind a round's Settings tab."""

from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from fairfeed_web.core import pictures
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds.admin import _wording
from fairfeed_web.rounds.admin.optimistic_locking import FreshForm
from fairfeed_web.rounds.admin.trade_offs import preset_field
from fairfeed_web.rounds.models import RATING, Access, Stage
from fairfeed_web.rounds.models.validators import time_zones
from fairfeed_web.rounds.presets import PRESETS, RECOMMENDED, preset_of

DATES = ("opens_at", "closes_at")
PAIR = ("feed_rule", "shortlist_rule")


def zone_choices() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(time_zones())]


def labels_of_times(stage: Stage) -> dict[str, str]:
    return {
        "opens_at": say("“%(stage)s” opens at", stage=stage.label),
        "closes_at": say("“%(stage)s” closes at", stage=stage.label),
    }


class WallClockField(forms.DateTimeField):
    """A date and time as a clock on the wall shows it. The form knows in which zone that clock hangs."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    stored: datetime | None = None  # in the zone in which the page showed it

    def to_python(self, value: Any) -> datetime | None:
        """A time that was left alone keeps its instant, unless it is still to come and the zone has changed."""
        if self.stored is None:
            return super().to_python(value)
        stays = self.stored <= timezone.now() or self.stored.tzinfo == timezone.get_current_timezone()
        instant = self.stored.astimezone(UTC)
        if stays and self._is_as_shown(value):
            return instant
        typed = super().to_python(value)  # the input has no seconds
        return instant if typed == instant.replace(second=0, microsecond=0) else typed

    def has_changed(self, initial: Any, data: Any) -> bool:
        return not self._is_as_shown(data)

    def _is_as_shown(self, value: Any) -> bool:
        return (value or "") == (f"{self.stored:%Y-%m-%dT%H:%M}" if self.stored else "")


class RoundForm(FreshForm):
    time_zone = forms.ChoiceField(
        label=say_lazy("Time zone"),
        choices=zone_choices,
        initial="UTC",
        help_text=say_lazy(
            "Both times are in this zone. If you change it, a time that has passed stays the same moment."
        ),
    )
    opens_at = WallClockField(
        label=say_lazy("Opens at"),
        required=False,
        help_text=say_lazy("Without it the round is a hidden draft."),
    )
    closes_at = WallClockField(
        label=say_lazy("Closes at"),
        required=False,
        help_text=say_lazy("The round opens and closes by itself. Code letters give both times."),
    )
    preset = preset_field()

    class Meta:
        labels, help_texts, error_messages = _wording.LABELS, _wording.HELP_TEXTS, _wording.ERRORS

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.initial["preset"] = preset_of(self.instance)
        else:
            pair = {name: getattr(PRESETS[RECOMMENDED], name) for name in PAIR}
            self.initial = {"access": Access.CODE, **self.initial, "preset": RECOMMENDED, **pair}
        self.fields["preset"].disabled = "shortlist_rule" in self.instance.frozen_rules
        if self.instance.timetable.has_several:
            for name, label in labels_of_times(RATING).items():
                self.fields[name].label = label
                self.fields[name].help_text = say("The times of all stages are on the Stages tab.")
        for name in DATES:
            if instant := getattr(self.instance, name):
                self.initial[name] = self.on_the_wall(instant)
                if isinstance(field := self.fields.get(name), WallClockField):
                    field.stored = instant.astimezone(self.instance.zone)

    def on_the_wall(self, instant: datetime) -> datetime:
        return timezone.make_naive(instant, self.instance.zone).replace(second=0, microsecond=0)

    def full_clean(self) -> None:
        name = self.data.get("time_zone", "")
        with timezone.override(ZoneInfo(name if name in time_zones() else "UTC")):
            super().full_clean()

    def clean_currency(self) -> str:
        return str(self.cleaned_data["currency"]).upper()

    def clean_country(self) -> str:
        return str(self.cleaned_data["country"]).upper()

    def clean_language(self) -> str:
        return str(self.cleaned_data["language"]).lower()

    def clean_logo(self) -> Any:
        logo = self.cleaned_data["logo"]
        return pictures.prepare(logo) if isinstance(logo, UploadedFile) else logo

    def clean(self) -> dict[str, Any]:
        super().clean()  # without it, Django does not check that the slug is free
        if "preset" in self.changed_data and (preset := PRESETS.get(self.cleaned_data.get("preset", ""))):
            pair = {name: getattr(preset, name) for name in PAIR}
            if any(name in self.changed_data and self.cleaned_data.get(name) != pair[name] for name in PAIR):
                self.add_error(
                    "preset",
                    say(
                        "This differs from your choice under “Advanced rules”. "
                        "To keep that, choose “My own combination”."
                    ),
                )
            self.cleaned_data |= pair
        if self.instance.pk and (zone := self.cleaned_data.get("time_zone")):
            for (
                window
            ) in self.instance.timetable:  # prefetched, so the round is checked with them as they will be
                window.opens_at, window.closes_at = window.times_in(ZoneInfo(zone), self.instance.zone)
        return self.cleaned_data
