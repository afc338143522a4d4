from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django import forms
from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.html import format_html

from fairfeed_web.rounds.admin import tools
from fairfeed_web.rounds.models import Access, Round, Topic
from fairfeed_web.rounds.templatetags.rounds import moment

DATES = ("opens_at", "closes_at")


def zone_choices() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(available_timezones())]


class WallClockField(forms.DateTimeField):
    """A date and time as a clock on the wall shows it. The form knows in which zone that clock hangs."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")


class RoundForm(forms.ModelForm):
    time_zone = forms.ChoiceField(
        choices=zone_choices, initial="UTC", help_text="Both times are in this zone."
    )
    opens_at = WallClockField(required=False, help_text="Without it the round is a hidden draft.")
    closes_at = WallClockField(required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in DATES:
            if instant := getattr(self.instance, name):
                self.initial[name] = self.on_the_wall(instant)

    def on_the_wall(self, instant: datetime) -> datetime:
        return timezone.make_naive(instant, self.instance.zone).replace(second=0, microsecond=0)

    def full_clean(self) -> None:
        name = self.data.get("time_zone", "")
        with timezone.override(ZoneInfo(name if name in available_timezones() else "UTC")):
            super().full_clean()

    def clean(self) -> dict[str, Any]:
        # The inputs have no seconds. A time that was left alone keeps its own.
        for name in DATES:
            stored = getattr(self.instance, name)
            if stored and self.cleaned_data.get(name) == stored.replace(second=0, microsecond=0):
                self.cleaned_data[name] = stored
        return self.cleaned_data


class TopicInline(admin.TabularInline):
    model = Topic
    extra = 0
    classes = ["collapse"]


@admin.register(Round)
class RoundAdmin(admin.ModelAdmin):
    form = RoundForm
    inlines = [TopicInline]
    list_display = ["title", "phase", "closing", "verified", "proposal_count"]
    prepopulated_fields = {"slug": ["title"]}
    search_fields = ["title", "slug"]
    fieldsets = [
        (None, {"fields": ["title", "slug", "description", "language", "currency"]}),
        ("When", {"fields": ["time_zone", *DATES]}),
        ("Rules", {"fields": Round.RULES, "description": "Public, and frozen once the first rating exists."}),
    ]

    def get_urls(self) -> list[URLPattern]:
        return [*tools.urls(), *super().get_urls()]

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> Any:
        if round := context["original"]:
            context["tabs"] = tools.tabs(request, round)
        return super().render_change_form(request, context, *args, **options)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Round]:
        rounds: QuerySet[Round] = super().get_queryset(request).annotate(size=Count("proposals"))
        return rounds

    def get_readonly_fields(self, request: HttpRequest, obj: Round | None = None) -> tuple[str, ...]:
        return Round.RULES if obj and obj.frozen_at else ()

    def save_model(self, request: HttpRequest, obj: Round, form: forms.ModelForm, change: bool) -> None:
        # Only the form's fields: a rating or an import may have written the others meanwhile.
        obj.save(update_fields=list(form.fields) if change else None)

    @admin.display(description="Closes", ordering="closes_at")
    def closing(self, round: Round) -> str | None:
        return moment(round.closes_at, round) if round.closes_at else None

    @admin.display(description="Identities")
    def verified(self, round: Round) -> str:
        return "Verified by voter code" if round.access == Access.CODE else "Not verified: anyone can join"

    @admin.display(description="Proposals", ordering="size")
    def proposal_count(self, round: Any) -> str:
        url = reverse("admin:rounds_proposal_changelist", query={"round__id__exact": round.pk})
        return format_html('<a href="{}">{}</a>', url, round.size)
