from typing import Any

from django import forms
from django.contrib import admin
from django.core.files.uploadedfile import UploadedFile
from django.db import models
from django.http import HttpRequest

from fairfeed_web.core import pictures
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say, say_lazy
from fairfeed_web.rounds import removing, topics
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.logged import PartOfRoundAdmin, RoundFilter
from fairfeed_web.rounds.admin.optimistic_locking import FreshForm
from fairfeed_web.rounds.browsing import MAX_QUERY_LENGTH
from fairfeed_web.rounds.catalogue import needs_indexing
from fairfeed_web.rounds.models import Proposal, Round, Topic


class TopicsField(forms.ModelMultipleChoiceField):
    name_rounds = True

    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except OverflowError:  # SQLite cannot even look for such an id
            raise forms.ValidationError(say("Choose among the topics that are offered.")) from None

    def label_from_instance(self, topic: Topic) -> str:
        return f"{topic.round}: {topic}" if self.name_rounds else topic.name


class ProposalForm(FreshForm):
    topics = TopicsField(
        Topic.objects.filter(round__preview_of=None).select_related("round").order_by("round", "name"),
        label=say_lazy("Topics"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        field = self.fields.get("topics")
        if self.instance.pk and isinstance(field, TopicsField):
            field.name_rounds = False
            field.queryset = self.instance.round.topics.all()

    def clean_picture(self) -> Any:
        picture = self.cleaned_data["picture"]
        return pictures.prepare(picture) if isinstance(picture, UploadedFile) else picture

    def clean(self) -> dict[str, Any]:
        round = self.instance.round if self.instance.pk else self.cleaned_data.get("round")
        if round is None:
            return self.cleaned_data
        if any(topic.round_id != round.pk for topic in self.cleaned_data.get("topics", [])):
            self.add_error("topics", say("Choose topics of this proposal's own round."))
        # Django skips the unique constraint when the round is read-only.
        if round.proposals.exclude(pk=self.instance.pk).filter(
            external_id=self.cleaned_data.get("external_id")
        ):
            self.add_error("external_id", say("Another proposal of this round has this number."))
        return self.cleaned_data


@admin.register(Proposal)
class ProposalAdmin(PartOfRoundAdmin):
    form = ProposalForm
    list_display = ["external_id", "title", "topic_names", "district", "cost", "eligible", "round"]
    list_display_links = ["title"]
    list_filter = [("round", RoundFilter), "eligible"]
    search_fields = ["external_id", "title", "description"]
    fieldsets = [
        (None, {"fields": ["round", "external_id", "title", "description", "topics", "cost", "district"]}),
        (say_lazy("On the map"), {"fields": ["latitude", "longitude"]}),
        (say_lazy("Picture and link"), {"fields": ["picture", "picture_description", "link"]}),
        (say_lazy("Status"), {"fields": ["eligible", "submitted", "comments"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Proposal]:
        return super().get_queryset(request).prefetch_related("topics")

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        return queryset.containing(search_term[:MAX_QUERY_LENGTH], inside_words=True), False

    def get_readonly_fields(self, request: HttpRequest, obj: Proposal | None = None) -> list[str]:
        if obj is None:
            return []
        # Once citizens rate, a proposal leaves the vote only by a withdrawal, which gives them a reason.
        if obj.round.frozen_at:
            return ["round", "external_id", "eligible"]
        return ["round", "eligible"] if obj.withdrawn_at else ["round"]

    def remove(self, round: Round, ids: list[int], *, by: str) -> None:
        removing.delete_proposals(round, ids, by=by)

    def has_delete_permission(self, request: HttpRequest, obj: Proposal | None = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and obj.round.frozen_at)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # Django would list everything that hangs on a proposal, and so who rated it.
        rated = [
            say("%(row)s: rating has begun, so withdraw it instead.", row=row)
            for row in objs
            if row.round.frozen_at
        ]
        return [str(row) for row in objs], {say("proposals"): len(objs)}, set(), rated

    def save_model(self, request: HttpRequest, obj: Proposal, form: forms.ModelForm, change: bool) -> None:
        with pictures.replacing(obj, "picture"):
            super().save_model(request, obj, form, change)
        needs_indexing.send(Proposal, round=obj.round)

    @admin.display(description=say_lazy("Topics"))
    def topic_names(self, proposal: Proposal) -> str:
        return ", ".join(topic.name for topic in proposal.topics.all())


@admin.register(Topic)
class TopicAdmin(PartOfRoundAdmin):
    form = FreshForm
    list_display = ["name", "round"]
    list_filter = [("round", RoundFilter)]
    search_fields = ["name"]

    def get_readonly_fields(self, request: HttpRequest, obj: Topic | None = None) -> list[str]:
        return ["round"] if obj else []

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        return (
            [
                say("%(row)s, which %(count)s proposals lose", row=row, count=grouped(row.proposals.count()))
                for row in objs
            ],
            {say("topics"): len(objs)},
            set(),
            [],
        )

    def remove(self, round: Round, ids: list[int], *, by: str) -> None:
        removing.delete_topics(round, ids, by=by)

    def save_model(self, request: HttpRequest, obj: Topic, form: forms.ModelForm, change: bool) -> None:
        if not change:
            if topics.namesake(obj, obj.name):
                raise Refusal(say("The round has this topic already."))
            return super().save_model(request, obj, form, change)
        with asking(request, obj.round):
            kept = topics.rename(Topic.objects.get(pk=obj.pk), obj.name, by=request.user.get_username())
        obj.pk, obj.name = kept.pk, kept.name
