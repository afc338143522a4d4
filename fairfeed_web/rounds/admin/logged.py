"""Admin forms that save through the public record, ask first, and write what they change into the round's log."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import nullcontext
from datetime import datetime
from typing import Any, ClassVar

from django import forms
from django.contrib import admin, messages
from django.contrib.admin import actions as django_actions
from django.contrib.admin.utils import unquote
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.forms import TextAreaField
from fairfeed_web.core.wording.for_staff import english, grouped, say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.admin import _wording
from fairfeed_web.rounds.admin.asking import asking, question, remind_of_the_seal
from fairfeed_web.rounds.admin.searched import SearchedAdmin
from fairfeed_web.rounds.models import Proposal, Round, Topic


def snapshot(row: Round | Proposal | Topic) -> dict[str, str]:
    """What staff can edit, as the database has it, by label."""
    stored = type(row).objects.get(pk=row.pk)
    fields = [field for field in stored._meta.fields if field.editable and not field.is_relation]
    with english():
        values = {
            str(_wording.LABELS.get(field.name, field.verbose_name)).lower(): getattr(stored, field.name)
            for field in fields
        }
    if not isinstance(stored, Topic):
        values["topics"] = ", ".join(topic.name for topic in stored.topics.all())

    def shown(value: object) -> str:
        if isinstance(value, datetime):
            return f"{value.astimezone(round_of(stored).zone):%Y-%m-%d %H:%M:%S %Z}"
        return "" if value is None else str(value)

    return {label: shown(value) for label, value in values.items()}


def round_of(row: Round | Proposal | Topic) -> Round:
    return row if isinstance(row, Round) else row.round


def named(row: Round | Proposal | Topic) -> str:
    if isinstance(row, Proposal):
        return f"proposal {row.external_id} “{row}”"
    return "the round" if isinstance(row, Round) else f"the topic “{row}”"


class AskingAdmin(SearchedAdmin):
    """For anything that belongs to a round, with a `FreshForm`."""

    formfield_overrides: ClassVar[Any] = {
        models.TextField: {"form_class": TextAreaField},
        models.URLField: {"assume_scheme": "https"},
    }

    def changeform_view(self, request: Any, object_id: str | None = None, *args: Any, **options: Any) -> Any:
        try:
            with transaction.atomic():
                if (
                    request.method == "POST"
                    and object_id
                    and (row := self.get_object(request, unquote(object_id)))
                ):
                    # The form must be compared with values that nobody can change meanwhile.
                    Round.objects.select_for_update(no_key=True).get(pk=getattr(row, "round_id", row.pk))
                return super().changeform_view(request, object_id, *args, **options)
        except record.Unconfirmed as unconfirmed:
            return question(request, unconfirmed, request.get_full_path())
        except Refusal as refusal:
            request.refusal = str(refusal)
            return super().changeform_view(request, object_id, *args, **options)

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **options)  # a new class each time
        form.refusal = getattr(request, "refusal", "")
        return form

    def answering(self, request: HttpRequest, action: Callable[[], Any]) -> Any:
        try:
            with transaction.atomic():
                return action()
        except record.Unconfirmed as unconfirmed:
            return question(request, unconfirmed, request.get_full_path())
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path())

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        view = super().delete_view
        return self.answering(request, lambda: view(request, object_id, extra_context))


class LoggedAdmin(AskingAdmin):
    def save_model(self, request: HttpRequest, obj: Any, form: forms.ModelForm, change: bool) -> None:
        actor, before = request.user.get_username(), snapshot(obj) if change else {}
        is_new_round = isinstance(obj, Round) and not change
        with nullcontext() if is_new_round else asking(request, round_of(obj)):
            # Only the form's fields: a rating or an import may have written the others meanwhile.
            stored = {field.name for field in obj._meta.concrete_fields} & {*form.fields, "search_text"}
            obj.save(update_fields=stored if change else None)
            self.save_with(obj, form)
            if not change:
                log.record(round_of(obj), actor, f"Added {named(obj)}.")
            elif changes := [
                f"{label}: “{before[label]}” → “{value}”"
                for label, value in snapshot(obj).items()
                if value != before[label]
            ]:
                log.record(round_of(obj), actor, "\n".join([f"Changed {named(obj)}.", *changes]))

    def save_with(self, obj: Any, form: forms.ModelForm) -> None:
        """What else belongs to the same change."""
        form.save_m2m()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """`save_model` has done it, so that the record sees one change."""


class PartOfRoundAdmin(LoggedAdmin):
    """Proposals and topics. Those of a preview copy are out of reach."""

    actions = ["delete_selected"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).filter(round__preview_of=None).select_related("round")

    def formfield_for_foreignkey(
        self, db_field: Any, request: HttpRequest, **options: Any
    ) -> forms.ModelChoiceField | None:
        return super().formfield_for_foreignkey(db_field, request, queryset=Round.objects.real(), **options)

    def remove(self, round: Round, ids: list[int], *, by: str) -> None:
        raise NotImplementedError

    def delete_model(self, request: HttpRequest, obj: Proposal | Topic) -> None:
        self.delete_queryset(request, type(obj).objects.filter(pk=obj.pk))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet) -> None:
        by_round, questions, corrected = defaultdict(list), [], []
        for round_id, pk in queryset.values_list("round", "pk"):
            by_round[round_id].append(pk)
        for round in Round.objects.filter(pk__in=by_round).order_by("pk"):
            try:
                with asking(request, round, remind=False) as changes:
                    self.remove(round, by_round[round.pk], by=request.user.get_username())
                corrected += [round] * changes.made_a_version
            except record.Unconfirmed as unconfirmed:
                questions.append(unconfirmed)
        if questions:
            consequences = [text for each in questions for text in each.consequences]
            raise record.Unconfirmed(consequences, any(each.needs_reason for each in questions))
        for round in corrected:  # only now, when no other round can undo it
            remind_of_the_seal(request, round)

    @admin.action(
        permissions=["delete"],
        description=django_actions.delete_selected.short_description,  # type: ignore[attr-defined]
    )
    def delete_selected(self, request: HttpRequest, queryset: QuerySet) -> HttpResponse | None:
        """Django's own sends every id back with its question, which is more than a request may hold."""

        def delete() -> None:
            count = queryset.count()
            self.delete_queryset(request, queryset)
            messages.success(request, say("Deleted: %(count)s.", count=grouped(count)))

        return self.answering(request, delete)  # type: ignore[no-any-return]


class RoundFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        return list(Round.objects.real().values_list("pk", "title"))
