from dataclasses import dataclass

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fairfeed_web.citizens.models import Citizen, Cohort
from fairfeed_web.rounds.models import Proposal


class Value(models.IntegerChoices):
    REJECT = -1, _("Reject")
    NEUTRAL = 0, _("Neutral")
    SUPPORT = 1, _("Support")


class Reason(models.TextChoices):
    DUPLICATE = "duplicate", _("It is a duplicate")
    INFEASIBLE = "infeasible", _("It cannot be done")
    LOW_QUALITY = "low_quality", _("It is poorly thought out")
    OPPOSED = "opposed", _("I am against it")


class RatingQuerySet(models.QuerySet["Rating"]):
    def counted(self) -> "RatingQuerySet":
        return self.filter(citizen__revoked=False)


class Rating(models.Model):
    citizen = models.ForeignKey(Citizen, models.CASCADE, related_name="ratings", db_index=False)
    # A rated proposal can be withdrawn but not deleted: that could break a citizen's gate.
    proposal = models.ForeignKey(Proposal, models.RESTRICT, related_name="ratings")
    value = models.SmallIntegerField(choices=Value)
    reason = models.CharField(max_length=20, choices=Reason, blank=True)
    implicit = models.BooleanField(default=False, help_text="She moved past the card without choosing.")
    held_reject = models.BooleanField(
        default=False, db_default=False, help_text="She would reject it, but had not earned a reject yet."
    )
    # How she first met the proposal. A later change of mind leaves these as they are.
    position = models.PositiveIntegerField(null=True, help_text="In her feed, from 0. Null: rated directly.")
    wanted = models.BooleanField(default=False, help_text="The card matched one of her wants.")
    boosted = models.BooleanField(default=False)
    no_hint = models.BooleanField(
        default=False,
        db_default=False,
        help_text="She could pick this proposal, so the rating speaks for her alone.",
    )
    created_at = models.DateTimeField(default=timezone.now)

    objects = RatingQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_rating_a_citizen_and_proposal", fields=["citizen", "proposal"]),
            models.CheckConstraint(name="rating_is_on_the_scale", condition=Q(value__in=Value.values)),
            models.CheckConstraint(name="only_rejects_have_reasons", condition=Q(value=-1) | Q(reason="")),
            models.CheckConstraint(
                name="only_neutrals_are_implicit", condition=Q(value=0) | Q(implicit=False)
            ),
        ]

    def __str__(self) -> str:
        return f"Rating {self.pk}"


class Tally(models.Model):
    """A cohort's running count of one proposal's ratings, so that ranking never reads the ratings themselves."""

    cohort = models.ForeignKey(Cohort, models.CASCADE, related_name="tallies", db_index=False)
    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="tallies")
    supports = models.PositiveIntegerField(default=0)
    neutrals = models.PositiveIntegerField(default=0)
    rejects = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_tally_a_cohort_and_proposal", fields=["cohort", "proposal"])
        ]

    def __str__(self) -> str:
        return f"Tally of proposal {self.proposal_id}"


@dataclass
class Card:
    """A proposal's place in one citizen's feed, with what decided it at that moment."""

    proposal_id: int
    position: int
    match: float
    boost: float
    penalty: float
    exposure: int
    want: str  # the phrase that matched, if any
    avoid: str
    reserved: bool = False  # it owes its place to being the least seen, not to its score
    lifted: bool = False  # it was moved up because few have seen it
    related: str = ""  # the phrase that it is merely near
    remedy: bool = False  # `want` names something that she would avoid, and this reduces it
    drawn: bool = False  # it owes its place to the lot, whatever her signals
    faint: str = ""  # the phrase to which it is among the nearest, but too far to be called related
    leading: bool = False  # it owes its place to being one of a wish's best fits
    no_hint: bool = False  # by `ranking.hints`

    @property
    def signal(self) -> str:
        return self.avoid or self.want

    @property
    def phrase(self) -> str:
        """Whichever of her signals moved it."""
        return self.signal or self.related or self.faint

    @property
    def total(self) -> float:
        return self.match + self.boost - self.penalty


class Odds(models.Model):
    """The tickets that each proposal held in a cohort's lot. Never changed, so that each draw can be checked."""

    cohort = models.ForeignKey(Cohort, models.CASCADE, related_name="odds")
    citizens = models.PositiveIntegerField(help_text="On how many they were estimated. 0: they are even.")
    proposals = models.JSONField()
    tickets = models.JSONField()

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Odds {self.pk}"


class BatchQuerySet(models.QuerySet["Batch"]):
    def discard(self) -> None:
        """The cards go. Her draws stay, since they count and must never be made again."""
        self.filter(draws=[]).delete()
        self.update(stored_cards=[])


class Batch(models.Model):
    """Her current cards. Storing them makes a reload show the same ones, with the explanation that was true."""

    citizen = models.OneToOneField(Citizen, models.CASCADE, primary_key=True, related_name="batch")
    number = models.PositiveIntegerField(default=0)
    signals_version = models.PositiveIntegerField(default=0)
    floor = models.FloatField(default=0)
    stored_cards = models.JSONField(default=list)
    draws = models.JSONField(
        default=list,
        db_default=[],
        help_text="All her draws, in order: the proposal, whether it was used up, and the odds.",
    )

    objects = BatchQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Batch {self.number} of citizen {self.pk}"

    @property
    def cards(self) -> list[Card]:
        return [Card(**fields) for fields in self.stored_cards]
