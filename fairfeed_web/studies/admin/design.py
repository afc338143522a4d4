"""Setting up and changing a study in the admin."""

from contextlib import nullcontext
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.html import format_html

from fairfeed_web.core.wording.for_staff import english, say, say_lazy
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.logged import AskingAdmin
from fairfeed_web.rounds.admin.tools import round_tool
from fairfeed_web.rounds.models import Kind, Round
from fairfeed_web.studies import designing
from fairfeed_web.studies.admin import results
from fairfeed_web.studies.admin.forms import ArmForm, ArmFormSet, NewStudyForm, QuestionForm, StudyForm
from fairfeed_web.studies.models import Arm, Question, Study


@round_tool("study", say_lazy("Study"), "studies.view_study", order=85, stage="rating")
def study_tab(request: HttpRequest, round: Round) -> HttpResponse:
    if study := Study.objects.filter(round=round).first():
        return redirect("admin:studies_study_results", study.pk)
    return redirect(reverse("admin:studies_study_add", query={"round": round.pk}))


class ArmInline(admin.TabularInline):
    model = Arm
    form = ArmForm
    formset = ArmFormSet
    fk_name = "study"
    fields = ["name", "feed_rule", "explanations", "layout"]
    extra, max_num = 0, designing.MAX_ARMS
    verbose_name_plural = say_lazy(
        "Arms (the others are compared with the first; frozen once somebody is assigned)"
    )

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and obj.assigned)

    has_add_permission = has_delete_permission = has_change_permission


class QuestionInline(admin.TabularInline):
    model = Question
    form = QuestionForm
    extra, max_num = 0, designing.MAX_QUESTIONS
    formfield_overrides = {
        models.PositiveSmallIntegerField: {"widget": forms.NumberInput({"class": "short"})}
    }


@admin.register(Study)
class StudyAdmin(AskingAdmin):
    list_display = ["round", "recruiting", "participant_count", "results_link"]
    list_select_related = ["round"]
    actions = None

    class Media:
        css = {"all": ["css/studies-admin.css"]}

    def get_urls(self) -> list[URLPattern]:
        return [*results.urls(), *super().get_urls()]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        return super().get_form(
            request, obj, change, **options | {"form": StudyForm if obj else NewStudyForm}
        )

    def get_fields(self, request: HttpRequest, obj: Study | None = None) -> list[Any]:
        if obj is None:
            return ["round", "rules"]
        consent = ["consent_text"] if self.has_change_permission(request, obj) else []
        return [
            "round",
            "entry_link",
            "results_link",
            "recruiting",
            *consent,
            "check_size",
            "completion_code",
            "completion_url",
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Study | None = None) -> list[str]:
        return ["round", "entry_link", "results_link"] if obj else []

    def get_inlines(self, request: HttpRequest, obj: Study | None) -> list[Any]:
        return [ArmInline, QuestionInline] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Study | None = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and obj.participants.exists())

    def save_model(self, request: HttpRequest, obj: Study, form: Any, change: bool) -> None:
        by = request.user.get_username()
        if not change:
            with asking(request, obj.round):
                obj.pk = designing.create(obj.round, form.cleaned_data["rules"], by=by).pk
            return
        if "recruiting" in form.changed_data:
            with record.changing(obj.round) as changes:
                changes.note(
                    Kind.STUDY,
                    before={"recruiting": not obj.recruiting},
                    after={"recruiting": obj.recruiting},
                )
        obj.save(
            update_fields=["recruiting", "check_size", "completion_code", "completion_url"]
        )  # never `assigned`
        designing.revise_consent(obj, form.cleaned_data["consent_text"], by=by)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        moves_feeds = formset.model is Arm and formset.has_changed()
        with designing.changing_feeds(form.instance.round) if moves_feeds else nullcontext():
            super().save_formset(request, form, formset, change)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        entry = super().log_change(request, obj, message)
        if message:
            with english():
                log.record(obj.round, request.user.get_username(), f"Study: {entry.get_change_message()}")
        return entry

    def delete_model(self, request: HttpRequest, obj: Study) -> None:
        with record.changing(obj.round) as changes:
            log.record(
                obj.round, request.user.get_username(), "Deleted the study, which had no participants."
            )
            super().delete_model(request, obj)
            changes.note(Kind.STUDY)

    def response_add(self, request: HttpRequest, obj: Study, post_url_continue: Any = None) -> HttpResponse:
        self.message_user(request, say("The study is set up, with default texts. Please look them over."))
        return redirect("admin:studies_study_change", obj.pk)

    @admin.display(description=say_lazy("Participants"))
    def participant_count(self, study: Study) -> int:
        return study.participants.count()

    @admin.display(description=say_lazy("Entry link"))
    def entry_link(self, study: Study) -> str:
        url = study.round.get_absolute_url()
        link = format_html('<a href="{0}">{0}</a>', url)
        return format_html(
            say("%(link)s, or %(url)s?pid=ID for a recruitment panel", link="{0}", url="{1}"), link, url
        )

    @admin.display(description=say_lazy("Results"))
    def results_link(self, study: Study) -> str:
        url = reverse("admin:studies_study_results", args=[study.pk])
        return format_html('<a href="{}">{}</a>', url, say("Compare the arms, export and simulate"))
