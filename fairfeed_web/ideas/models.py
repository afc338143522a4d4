from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.wording.text import sort_key
from fairfeed_web.rounds import sizes
from fairfeed_web.rounds.browsing import district_choices
from fairfeed_web.rounds.models import Proposal, Round, Window
from fairfeed_web.rounds.models.proposal import MAX_REASON

MAX_TITLE = 200
MAX_DESCRIPTION = 5000
MAX_PLACE = 200
MAX_PER_CITIZEN = 100
STOCK_REASONS = (
    _("The city is not responsible for this."),
    _("This would cost more than the budget allows."),
    _("This is planned or under way already."),
    _("This does not describe a project that the city could carry out."),
    _("This breaks the rules of the round."),
)
DUPLICATE_REASON = _("Another proposal already asks for this.")


@cache
def _built_in_reasons() -> dict[str, Any]:
    """By their wording in each language in which one may have been stored."""
    found: dict[str, Any] = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found |= {str(reason): reason for reason in (*STOCK_REASONS, DUPLICATE_REASON)}
    return found


class Setup(models.Model):
    """A round's settings for ideas. Until staff change one, it has no row."""

    window = models.OneToOneField(Window, models.CASCADE, primary_key=True, related_name="+")
    per_citizen = models.PositiveSmallIntegerField(default=3)
    districts = models.JSONField(default=list, help_text="Offered beside those that the proposals name.")
    reasons = models.JSONField(default=list, help_text="For declining. Empty: the stock reasons.")

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(
                name="ideas_for_each_citizen", condition=Q(per_citizen__range=(1, MAX_PER_CITIZEN))
            )
        ]

    def __str__(self) -> str:
        return f"Settings of window {self.pk}"

    @classmethod
    def of(cls, round: Round) -> "Setup":
        return cls.objects.filter(window__round=round).first() or cls()

    def districts_in(self, round: Round) -> list[str]:
        names = {*self.districts, *(district.name for district in district_choices(round))}
        return sorted(names, key=sort_key(round.language))

    def reasons_in(self, round: Round) -> list[str]:
        with translation.override(round.language):
            return list(self.reasons or map(str, STOCK_REASONS))


class Status(models.TextChoices):
    WAITING = "waiting"
    ACCEPTED = "accepted"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"


class Seen(NamedTuple):
    """An idea as staff saw it. Without a version, as it is now."""

    pk: int
    version: int | None = None


class IdeaQuerySet(models.QuerySet["Idea"]):
    def waiting(self) -> "IdeaQuerySet":
        return self.filter(status=Status.WAITING)

    def decided(self) -> "IdeaQuerySet":
        return self.filter(status__in=[Status.ACCEPTED, Status.DECLINED])

    def standing(self) -> "IdeaQuerySet":
        return self.exclude(status=Status.WITHDRAWN)

    def listed(self) -> "IdeaQuerySet":
        """The only ones whose own text is public."""
        return self.filter(status=Status.DECLINED, is_listed=True)

    def locked(self) -> "IdeaQuerySet":
        """Ideas are locked last, after the round and its citizens, and in the order of their ids."""
        return self.select_for_update(no_key=True).order_by("pk")


class Idea(models.Model):
    """What a citizen sent in. Its row stays when its text is erased, so that the public counts do."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="ideas", db_index=False)
    citizen = models.ForeignKey(Citizen, models.SET_NULL, null=True, related_name="ideas")
    title = models.CharField(max_length=MAX_TITLE, blank=True)
    description = models.TextField(blank=True)
    topic = models.CharField(max_length=sizes.MAX_TOPIC, blank=True)
    is_topic_suggested = models.BooleanField(default=False, help_text="From her words. She chose none.")
    district = models.CharField(max_length=sizes.MAX_DISTRICT, blank=True)
    place = models.CharField(max_length=MAX_PLACE, blank=True)
    has_picture = models.BooleanField(default=False)
    sent_at = models.DateTimeField(default=timezone.now)
    version = models.PositiveIntegerField(default=1, help_text="Grows with each change and each decision.")

    # Found when it is sent or changed, so that opening the queue need not compare all ideas.
    vector = models.BinaryField(default=b"")
    resembles = models.ManyToManyField("self", symmetrical=False, related_name="resembled_by")
    has_a_namesake = models.BooleanField(
        default=False, help_text="One that it resembles has nearly its title."
    )

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    decided_at = models.DateTimeField(null=True)
    decided_by = models.CharField(max_length=150, blank=True)
    proposal = models.OneToOneField(Proposal, models.SET_NULL, null=True, related_name="idea")
    reason = models.CharField(max_length=MAX_REASON, blank=True)
    duplicate_of = models.ForeignKey(Proposal, models.SET_NULL, null=True, related_name="+")
    is_listed = models.BooleanField(default=False, help_text="Declined, and shown in public.")

    objects = IdeaQuerySet.as_manager()

    class Meta:
        default_permissions = ("change",)
        indexes = [models.Index(name="ideas_in_the_queue", fields=["round", "status", "id"])]
        constraints = [
            models.CheckConstraint(
                name="declined_idea_has_a_reason", condition=~Q(status="declined", reason="")
            ),
            models.CheckConstraint(
                name="only_accepted_idea_has_a_proposal", condition=Q(status="accepted") | Q(proposal=None)
            ),
            models.CheckConstraint(
                name="only_declined_idea_is_listed", condition=Q(status="declined") | Q(is_listed=False)
            ),
        ]

    def __str__(self) -> str:
        return f"Idea {self.pk}"

    @property
    def text(self) -> str:
        """What it is compared by."""
        return f"{self.title}\n{self.description}".strip()

    @property
    def reason_parts(self) -> tuple[str, str]:
        """The built-in reason with which it begins, in the reader's language, and then staff's own words."""
        for stored, reason in _built_in_reasons().items():
            if self.reason.startswith(stored):
                return str(reason), self.reason.removeprefix(stored).strip()
        return "", self.reason

    @property
    def as_seen(self) -> str:
        return f"{self.pk}:{self.version}"


class Picture(models.Model):
    """That of a waiting idea. In the database it has no public address, and no file is ever left behind."""

    idea = models.OneToOneField(Idea, models.CASCADE, primary_key=True, related_name="picture")
    content = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Picture of idea {self.pk}"
