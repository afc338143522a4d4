"""Admin forms that write what they change into the round's log."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from fairfeed_web.rounds import log
from fairfeed_web.rounds.admin.searched import SearchedAdmin
from fairfeed_web.rounds.models import Proposal, Round, Topic


def snapshot(row: Round | Proposal | Topic) -> dict[str, str]:
    """What staff can edit, as the database has it, by label."""
    stored = type(row).objects.get(pk=row.pk)
    fields = [field for field in stored._meta.fields if field.editable and not field.is_relation]
    values = {str(field.verbose_name): getattr(stored, field.name) for field in fields}
    if not isinstance(stored, Topic):
        values["topics"] = ", ".join(topic.name for topic in stored.topics.all())
    return {label: "" if value is None else str(value) for label, value in values.items()}


def round_of(row: Round | Proposal | Topic) -> Round:
    return row if isinstance(row, Round) else row.round


def named(row: Round | Proposal | Topic) -> str:
    if isinstance(row, Proposal):
        return f"proposal {row.external_id} “{row}”"
    return "the round" if isinstance(row, Round) else f"the topic “{row}”"


class LoggedAdmin(SearchedAdmin):
    def save_form(self, request: HttpRequest, form: Any, change: bool) -> Any:
        form.before = snapshot(form.instance) if change else None
        return super().save_form(request, form, change)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        row, actor = form.instance, request.user.get_username()
        if not change:
            log.record(round_of(row), actor, f"Added {named(row)}.")
        elif changes := [
            f"{label}: “{form.before[label]}” → “{value}”"
            for label, value in snapshot(row).items()
            if value != form.before[label]
        ]:
            log.record(round_of(row), actor, "\n".join([f"Changed {named(row)}.", *changes]))


class PartOfRoundAdmin(LoggedAdmin):
    """Proposals and topics. Those of a preview copy are out of reach."""

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).filter(round__preview_of=None).select_related("round")

    def formfield_for_foreignkey(
        self, db_field: Any, request: HttpRequest, **options: Any
    ) -> forms.ModelChoiceField | None:
        return super().formfield_for_foreignkey(db_field, request, queryset=Round.objects.real(), **options)

    def delete_model(self, request: HttpRequest, obj: Proposal | Topic) -> None:
        log.record(obj.round, request.user.get_username(), f"Deleted {named(obj)}.")
        super().delete_model(request, obj)

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: QuerySet) -> None:
        for row in queryset:
            self.delete_model(request, row)


class RoundFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        return list(Round.objects.real().values_list("pk", "title"))
