import re
import secrets
from datetime import datetime
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator, RegexValidator, URLValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds.models.choices import Access, Phase, Rule, ShortlistRule, feed_rule_choices
from fairfeed_web.rounds.models.validators import (
    between,
    time_zones,
    validate_country,
    validate_currency,
    validate_language,
    validate_time_zone,
)
from ranking import gate, shortlist
from ranking.feeds import Weights

# Migrations name the validators and choices by this module.
__all__ = [
    "PAPER", "Access", "Phase", "Round", "RoundQuerySet", "Rule", "ShortlistRule", "between", "feed_rule_choices",
    "new_seed", "time_zones", "validate_country", "validate_currency", "validate_language", "validate_time_zone",
]  # fmt: skip

PAPER = Weights()


def new_seed() -> int:
    return secrets.randbits(53)  # survives JSON, whose numbers are doubles


class RoundQuerySet(models.QuerySet["Round"]):
    def announced(self) -> "RoundQuerySet":
        """Rounds that citizens may see: those with an opening time, past or future."""
        return self.filter(opens_at__isnull=False)

    def real(self) -> "RoundQuerySet":
        """Without the copies that staff try out."""
        return self.filter(preview_of=None)

    def at(self, slug: str) -> "RoundQuerySet":
        """The round that has this address, or once had it."""
        former = self.model.former_slugs.field.model.objects.filter(slug=slug)  # type: ignore[attr-defined]
        return self.filter(Q(slug=slug) | Q(pk__in=former.values("round")))

    def unclosed(self) -> "RoundQuerySet":
        return self.exclude(closes_at__lte=timezone.now())


class Round(models.Model):
    RULES = (
        "access",
        "feed_rule",
        "off_topic_match",
        "boost_weight",
        "reject_weight",
        "supports_per_reject",
        "shortlist_rule",
        "shortlist_size",
        "reject_cap",
    )

    title = models.CharField(say_lazy("title"), max_length=200)
    slug = models.SlugField(
        say_lazy("slug"), unique=True, help_text=say_lazy("The round's address is /r/SLUG/.")
    )
    description = models.TextField(
        say_lazy("description"),
        max_length=2000,
        blank=True,
        help_text=say_lazy("Shown on the round's first page."),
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
    next_steps = models.TextField(
        say_lazy("what happens to the shortlist"),
        max_length=500,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("Such as: The council votes on the shortlist in June."),
    )
    help_contact = models.CharField(
        say_lazy("contact for help"),
        max_length=200,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("An e-mail address, a phone number or both."),
    )
    idea_link = models.URLField(
        say_lazy("link for submitting an idea"),
        max_length=500,
        blank=True,
        default="",
        db_default="",
        validators=[URLValidator(["http", "https"])],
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

    access = models.CharField(say_lazy("access"), max_length=10, choices=Access, default=Access.GUEST)
    required_claim = models.CharField(
        say_lazy("required claim"),
        max_length=200,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("What the city's sign-in must say of her, such as address.postal_code."),
    )
    claim_values = models.TextField(
        say_lazy("allowed values"),
        max_length=5000,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("Separated by commas or line breaks. 803* allows all that begin with 803."),
    )
    who_may_vote = models.CharField(
        say_lazy("who can take part"),
        max_length=200,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("In words, for someone who is refused: residents of the Old Town."),
    )
    feed_rule = models.CharField(
        say_lazy("feed rule"), max_length=20, choices=feed_rule_choices, default=Rule.FAIRFEED
    )
    off_topic_match = models.FloatField(
        say_lazy("off topic match"),
        default=PAPER.off_topic,
        validators=between(0, 1),
        help_text=say_lazy("What a proposal outside a citizen's wants scores. One inside them scores 1."),
    )
    boost_weight = models.FloatField(
        say_lazy("boost weight"),
        default=PAPER.boost,
        validators=between(0, 10),
        help_text=say_lazy("The most that being little seen can add to a score."),
    )
    reject_weight = models.FloatField(
        say_lazy("reject weight"),
        default=PAPER.reject,
        validators=between(0, 10),
        help_text=say_lazy("How far rejects move a proposal back."),
    )
    supports_per_reject = models.PositiveSmallIntegerField(
        say_lazy("supports per reject"), default=gate.SUPPORTS_PER_REJECT, validators=between(1, 10)
    )
    shortlist_rule = models.CharField(
        say_lazy("shortlist rule"), max_length=10, choices=ShortlistRule, default=ShortlistRule.NET
    )
    shortlist_size = models.PositiveSmallIntegerField(
        say_lazy("shortlist size"), default=shortlist.SIZE, validators=between(1, 1000)
    )
    reject_cap = models.FloatField(
        say_lazy("reject cap"),
        default=shortlist.REJECT_CAP,
        validators=between(0, 1),
        help_text=say_lazy("In the result, rejects count up to this share of a proposal's supports."),
    )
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
    needs_support = models.BooleanField(
        default=True,
        db_default=True,
        editable=False,
        help_text="Only supported proposals are shortlisted. False where a result was published without that rule.",
    )
    matches_needs = models.BooleanField(
        default=True,
        db_default=True,
        editable=False,
        help_text="Her wishes lead, and are matched by needs. False where rating began without that.",
    )
    bounds_hints = models.BooleanField(
        default=True,
        db_default=True,
        editable=False,
        help_text="What a citizen picks for herself is no hint. False where rating began without that.",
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

    city_name = models.CharField(say_lazy("city name"), max_length=100, blank=True)
    country = models.CharField(
        say_lazy("country"),
        max_length=2,
        blank=True,
        default="",
        db_default="",
        validators=[validate_country],
        help_text=say_lazy("Such as DE, for the Pabulib file. Blank: the time zone's."),
    )
    letter_text = models.TextField(
        say_lazy("text of the code letter"),
        max_length=1500,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy(
            "Replaces the letter's opening sentences. The dates, the code and how to use it are added."
        ),
    )
    logo = models.ImageField(say_lazy("logo"), upload_to="pictures", blank=True)
    colour = models.CharField(
        say_lazy("colour"),
        max_length=7,
        blank=True,
        validators=[RegexValidator(r"^#[0-9a-fA-F]{6}\Z", say_lazy("Write the colour like #14584f."))],
        help_text=say_lazy("Of buttons and links, such as #14584f. One too light to read is darkened."),
    )
    privacy_notice = models.TextField(
        say_lazy("privacy notice"),
        max_length=20_000,
        blank=True,
        help_text=say_lazy(
            "Who is responsible, on what legal basis, and whom to ask. FairFeed adds what it stores."
        ),
    )
    imprint = models.TextField(say_lazy("imprint"), max_length=5000, blank=True)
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

    def problem_with(self, feed_rule: str) -> str:
        """Why its shortlist cannot be counted from such a feed, if it cannot."""
        if self.shortlist_rule != ShortlistRule.ESTIMATED or feed_rule == Rule.FAIRFEED_JURY:
            return ""
        return say(
            "The estimated shortlist rests on cards drawn by lot, and the feed %(feed_rule)s "
            "draws none. Choose the feed %(fairfeed_jury)s, or another shortlist.",
            feed_rule=feed_rule,
            fairfeed_jury=Rule.FAIRFEED_JURY,
        )

    @property
    def frozen_rules(self) -> tuple[str, ...]:
        if self.frozen_at:
            return self.RULES
        return () if self.phase == Phase.DRAFT else ("shortlist_rule",)

    def phase_at(self, moment: datetime) -> Phase:
        if self.opens_at is None or moment < self.opens_at:
            return Phase.DRAFT
        return Phase.CLOSED if self.closes_at and moment >= self.closes_at else Phase.OPEN

    @property
    def phase(self) -> Phase:
        return self.phase_at(timezone.now())

    @property
    def allowed_values(self) -> list[str]:
        return [value.strip() for value in re.split(r"[,\n]", self.claim_values) if value.strip()]

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def weights(self) -> Weights:
        return Weights(self.off_topic_match, self.boost_weight, self.reject_weight)
