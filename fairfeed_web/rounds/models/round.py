import secrets
from datetime import datetime
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds.models._presentation import Presentation
from fairfeed_web.rounds.models._rules import PAPER, Rules
from fairfeed_web.rounds.models._stages import Timetable, Window, phase_between
from fairfeed_web.rounds.models.choices import Access, Phase, Rule, ShortlistRule, feed_rule_choices
from fairfeed_web.rounds.models.validators import (
    between,
    time_zones,
    validate_country,
    validate_currency,
    validate_language,
    validate_time_zone,
)

# Migrations name the validators and choices by this module.
__all__ = [
    "PAPER", "Access", "Phase", "Round", "RoundQuerySet", "Rule", "ShortlistRule", "between", "feed_rule_choices",
    "new_seed", "time_zones", "validate_country", "validate_currency", "validate_language", "validate_time_zone",
]  # fmt: skip


def new_seed() -> int:
    return secrets.randbits(53)  # survives JSON, whose numbers are doubles


class RoundQuerySet(models.QuerySet["Round"]):
    def announced(self) -> "RoundQuerySet":
        """Rounds that citizens may see: those in which a stage has an opening time, past or future."""
        stages = Window.objects.filter(opens_at__isnull=False)
        return self.filter(Q(opens_at__isnull=False) | Q(pk__in=stages.values("round")))

    def real(self) -> "RoundQuerySet":
        """Without the copies that staff try out."""
        return self.filter(preview_of=None)

    def at(self, slug: str) -> "RoundQuerySet":
        """The round that has this address, or once had it."""
        former = self.model.former_slugs.field.model.objects.filter(slug=slug)  # type: ignore[attr-defined]
        return self.filter(Q(slug=slug) | Q(pk__in=former.values("round")))

    def unclosed(self) -> "RoundQuerySet":
        return self.exclude(closes_at__lte=timezone.now())


class Round(Rules, Presentation):
    title = models.CharField(say_lazy("title"), max_length=200)
    slug = models.SlugField(
        say_lazy("slug"), unique=True, help_text=say_lazy("The round's address is /r/SLUG/.")
    )
    budget = models.DecimalField(
        say_lazy("budget"),
        max_digits=15,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=say_lazy("How much money the round is about, in its currency."),
    )
    language = models.CharField(
        say_lazy("language"),
        max_length=3,
        default="en",
        validators=[validate_language],
        help_text=say_lazy("Of the proposals: en, de, fr, …"),
    )
    currency = models.CharField(
        say_lazy("currency"),
        max_length=3,
        blank=True,
        validators=[validate_currency],
        help_text=say_lazy("Of the costs: EUR, USD, …"),
    )
    time_zone = models.CharField(
        say_lazy("time zone"), max_length=64, default="UTC", validators=[validate_time_zone]
    )
    opens_at = models.DateTimeField(
        say_lazy("opens at"),
        null=True,
        blank=True,
        help_text=say_lazy("Without it the round is a hidden draft."),
    )
    closes_at = models.DateTimeField(say_lazy("closes at"), null=True, blank=True)

    expected_turnout = models.PositiveIntegerField(
        say_lazy("expected turnout"),
        null=True,
        blank=True,
        validators=between(1, 10_000_000),
        help_text=say_lazy(
            "How many citizens you expect. The checklist then says how sure an estimated result will be."
        ),
    )
    lot_seed = models.BigIntegerField(
        default=new_seed, editable=False, help_text="Settles ties in the result."
    )
    frozen_at = models.DateTimeField(null=True, editable=False, help_text="When the first rating was saved.")
    settled_for = models.DateTimeField(
        null=True, editable=False, help_text="The closing time up to which no rating is still being saved."
    )

    publish_ratings = models.BooleanField(
        say_lazy("publish ratings"),
        default=False,
        help_text=say_lazy(
            "After closing, offer the anonymous ratings as a file, from which anyone can recount the result."
        ),
    )

    purged_at = models.DateTimeField(null=True, editable=False, help_text="When personal data was deleted.")

    archived_at = models.DateTimeField(null=True, editable=False)

    preview_of = models.OneToOneField(
        "self", models.CASCADE, null=True, editable=False, related_name="preview"
    )
    is_sample = models.BooleanField(default=False, editable=False)
    # Replaced whenever a proposal or topic changes, so that caches can be keyed by it.
    revision = models.BigIntegerField(default=new_seed, editable=False)

    objects = RoundQuerySet.as_manager()

    class Meta:
        verbose_name = say_lazy("round")
        verbose_name_plural = say_lazy("rounds")
        ordering = ["-opens_at"]
        constraints = [
            models.CheckConstraint(
                name="round_closes_after_opening",
                condition=Q(closes_at__gte=F("opens_at")),
                violation_error_message=say_lazy("A round cannot close before it opens."),
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.slug])

    def clean(self) -> None:
        if Round.objects.exclude(pk=self.pk).filter(former_slugs=self.slug).exists():
            raise ValidationError({"slug": say("Another round had this address, which still leads there.")})
        if bool(self.required_claim) != bool(self.allowed_values):
            raise ValidationError(
                say("A required claim and its allowed values go together: give both, or neither.")
            )
        arms = self.cohorts.exclude(feed_rule="").values_list("feed_rule", flat=True) if self.pk else ()
        for feed_rule in (self.feed_rule, *arms):
            if problem := self.problem_with(feed_rule):
                raise ValidationError(problem)
        if (stored := Round.objects.filter(pk=self.pk).first()) is None:
            return
        if problem := self.timetable.problem():
            raise ValidationError(problem)
        if stored.access != self.access and not stored.frozen_at and stored.timetable.is_used:
            raise ValidationError(say("Citizens have begun to take part, so who may do so is frozen."))
        if stored.frozen_at and self.phase == Phase.DRAFT:
            raise ValidationError(
                say("Citizens have begun rating, so the opening time must stay in the past.")
            )
        if changed := [name for name in stored.frozen_rules if getattr(stored, name) != getattr(self, name)]:
            rules = ", ".join(changed)
            raise ValidationError(
                say("Citizens have begun rating, so these are frozen: %(rules)s.", rules=rules)
                if stored.frozen_at
                else say("The round has opened, so these are frozen: %(rules)s.", rules=rules)
            )

    @property
    def frozen_rules(self) -> tuple[str, ...]:
        if self.frozen_at:
            return self.RULES
        access = ("access",) if self.timetable.is_used else ()
        return access if self.phase == Phase.DRAFT else (*access, "shortlist_rule")

    def phase_at(self, moment: datetime) -> Phase:
        return phase_between(self.opens_at, self.closes_at, moment)

    @property
    def phase(self) -> Phase:
        """Of the rating. The `timetable` has every stage's."""
        return self.phase_at(timezone.now())

    @property
    def timetable(self) -> Timetable:
        """One query, unless `windows` has been prefetched."""
        return Timetable(self)

    @property
    def has_been_public(self) -> bool:
        """From its first opening on, even if staff have made it a draft again."""
        return self.timetable.has_begun or self.changes.exists()

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)
