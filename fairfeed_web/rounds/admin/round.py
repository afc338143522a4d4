from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.contrib import admin, messages
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.html import format_html

from fairfeed_web.core import pictures
from fairfeed_web.core.wording.for_staff import grouped, say, say_lazy
from fairfeed_web.rounds import stages, uploads
from fairfeed_web.rounds.admin import tools
from fairfeed_web.rounds.admin._round_form import DATES, RoundForm, WallClockField, zone_choices
from fairfeed_web.rounds.admin.logged import LoggedAdmin
from fairfeed_web.rounds.admin.trade_offs import rule_field
from fairfeed_web.rounds.feed_rules import own_rules
from fairfeed_web.rounds.models import Access, Round, Rule, ShortlistRule, Topic
from fairfeed_web.rounds.record import consequences
from fairfeed_web.rounds.templatetags.rounds import moment

__all__ = [
    "DATES",
    "ArchiveFilter",
    "RoundAdmin",
    "RoundForm",
    "TopicInline",
    "WallClockField",
    "zone_choices",
]


class ArchiveFilter(admin.SimpleListFilter):
    title, parameter_name = say_lazy("archive"), "archived"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", say("Archived"))]

    def choices(self, changelist: Any) -> Any:
        current, archived = super().choices(changelist)
        return [current | {"display": say("Current")}, archived]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(archived_at__isnull=self.value() != "yes")


class TopicInline(admin.TabularInline):
    """For a site's own admin. FairFeed's edits topics on their own pages, which keep citizens' wants with them."""

    model = Topic
    extra = 0


@admin.register(Round)
class RoundAdmin(LoggedAdmin):
    form = RoundForm
    list_filter = [ArchiveFilter]
    actions = None
    list_display_links = None
    list_display = ["name", "phase", "closing", "verified", "proposal_count"]
    ordering = ["-opens_at", "-pk"]  # counting the proposals drops the model's own order
    prepopulated_fields = {"slug": ["title"]}
    search_fields = ["title", "slug"]
    fieldsets = [
        (None, {"fields": ["title", "slug", "language", "currency"]}),
        (
            say_lazy("The first page"),
            {
                "fields": ["description", "budget", "next_steps", "help_contact", "idea_link"],
                "description": say_lazy("Citizens see what you fill in. Two sentences fit a phone."),
            },
        ),
        (say_lazy("When"), {"fields": ["time_zone", *DATES]}),
        (
            say_lazy("Rules"),
            {
                "fields": ["access", "preset", "shortlist_size", "expected_turnout"],
                "description": say_lazy("Public, and frozen once the first rating exists."),
            },
        ),
        (
            say_lazy("Advanced rules"),
            {
                "description": say_lazy(
                    "Most rounds need none of these. A choice here overrides the one above."
                ),
                "fields": [name for name in Round.RULES if name not in ("access", "shortlist_size")],
                "classes": ["collapse"],
            },
        ),
        (
            say_lazy("With the city's sign-in"),
            {
                "fields": ["required_claim", "claim_values", "who_may_vote"],
                "classes": ["collapse"],
                "description": say_lazy("Leave these empty to admit everybody who can sign in."),
            },
        ),
        (say_lazy("The city's look"), {"fields": ["city_name", "country", "logo", "colour", "letter_text"]}),
        (say_lazy("Privacy and publication"), {"fields": ["privacy_notice", "imprint", "publish_ratings"]}),
    ]

    def get_urls(self) -> list[URLPattern]:
        return [*tools.urls(), *super().get_urls()]

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> Any:
        if round := context["original"]:
            context |= tools.tab_context(request, round)
        return super().render_change_form(request, context, *args, **options)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Round]:
        rounds: QuerySet[Round] = super().get_queryset(request).annotate(size=Count("proposals"))
        return rounds.filter(preview_of=None).prefetch_related("windows")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        uploads.discard_old()
        return super().changelist_view(request, {"title": say("Rounds"), **(extra_context or {})})

    def response_add(
        self, request: HttpRequest, obj: Round, post_url_continue: str | None = None
    ) -> HttpResponse:
        if request.POST.keys() & {"_popup", "_addanother", "_continue"}:
            return super().response_add(request, obj, post_url_continue)
        messages.success(request, say("“%(obj)s” was added. Next, import its proposals.", obj=obj))
        return redirect(tools.tool_url("checklist", obj))

    def response_post_save_change(self, request: HttpRequest, obj: Round) -> HttpResponseRedirect:
        return HttpResponseRedirect(tools.tool_url("checklist", obj))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # Django would list everything that hangs on a round, and so who rated what.
        return (
            [
                say(
                    "%(round)s, with its %(count)s proposals, its %(turnout)s, and its voter codes, "
                    "study, public record and log",
                    round=round,
                    count=grouped(round.proposals.count()),
                    turnout=consequences.turnout(round),
                )
                for round in objs
            ],
            {say("rounds"): len(objs)},
            set(),
            [],
        )

    def has_delete_permission(self, request: HttpRequest, obj: Round | None = None) -> bool:
        """A clerk may delete only what holds nothing of citizens or researchers. The rest she archives."""
        is_used = obj and (obj.timetable.is_used or obj.cohorts.exclude(name="").exists())
        return super().has_delete_permission(request, obj) and (request.user.is_superuser or not is_used)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        deleting = request.POST and self.has_delete_permission(request)
        round = self.get_object(request, object_id) if deleting else None
        if round and round.timetable.is_used and request.POST.get("slug", "").strip() != round.slug:
            messages.error(request, say("Nothing was deleted: what you typed is not the name shown."))
            return redirect(request.path)
        response: HttpResponse = super().delete_view(request, object_id, extra_context)
        return response

    def formfield_for_choice_field(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name == "feed_rule":
            return rule_field(Rule, own=own_rules())
        if db_field.name == "shortlist_rule":
            return rule_field(
                ShortlistRule, say("This one decides. The results page shows a second view too.")
            )
        return super().formfield_for_choice_field(db_field, request, **options)

    def get_readonly_fields(self, request: Any, obj: Round | None = None) -> tuple[str, ...]:
        """Settled once for a request, since the form writes even the times that it refuses into `obj`."""
        if obj and not hasattr(request, "frozen_rules"):
            request.frozen_rules = obj.frozen_rules
        return request.frozen_rules if obj else ()

    def save_model(self, request: HttpRequest, obj: Round, form: forms.ModelForm, change: bool) -> None:
        with pictures.replacing(obj, "logo"):
            super().save_model(request, obj, form, change)

    def save_with(self, obj: Round, form: forms.ModelForm) -> None:
        super().save_with(obj, form)
        if (former := form.initial.get("time_zone", obj.time_zone)) != obj.time_zone and obj.windows.exists():
            stages.follow_time_zone(obj, ZoneInfo(former))

    @admin.display(description=say_lazy("Round"), ordering="title")
    def name(self, round: Round) -> str:
        return format_html('<a href="{}">{}</a>', tools.tool_url("checklist", round), round)

    @admin.display(description=say_lazy("Phase"))
    def phase(self, round: Round) -> str:
        window = (timetable := round.timetable).current
        phase = {"draft": say("draft"), "open": say("open"), "closed": say("closed")}[window.phase]
        return f"{window.label}: {phase}" if timetable.has_several else phase

    @admin.display(description=say_lazy("Closes"), ordering="closes_at")
    def closing(self, round: Round) -> str | None:
        closes_at = round.timetable.current.closes_at
        return moment(closes_at, round) if closes_at else None

    @admin.display(description=say_lazy("Identities"))
    def verified(self, round: Round) -> str:
        ways: dict[str, str] = {
            Access.CODE: say("Verified by voter code"),
            Access.OIDC: say("Verified by the city's sign-in"),
        }
        return ways.get(round.access, say("Not verified: anyone can join"))

    @admin.display(description=say_lazy("Proposals"), ordering="size")
    def proposal_count(self, round: Any) -> str:
        url = reverse("admin:rounds_proposal_changelist", query={"round__id__exact": round.pk})
        return format_html('<a href="{}">{}</a>', url, round.size)
