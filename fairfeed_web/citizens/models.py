from django.db import models
from django.utils import timezone

from fairfeed_web.rounds.models import Round, Rule
from fairfeed_web.rounds.models.round import new_seed
from ranking.feeds import FeedRule


class Cohort(models.Model):
    """Citizens whose feeds follow one rule and rank on one set of tallies. A round's main cohort has no name."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="cohorts")
    name = models.CharField(max_length=100, blank=True)
    feed_rule = models.CharField(max_length=20, choices=Rule, blank=True, help_text="Blank: the round's own.")

    class Meta:
        constraints = [models.UniqueConstraint(name="cohort_once_in_a_round", fields=["round", "name"])]

    def __str__(self) -> str:
        return self.name or "Everybody"


class Citizen(models.Model):
    """A pseudonym within one round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="citizens")
    cohort = models.ForeignKey(Cohort, models.RESTRICT, related_name="citizens")
    verified = models.BooleanField(default=False)
    simulated = models.BooleanField(default=False)
    seed = models.BigIntegerField(default=new_seed, help_text="Breaks the ties in her feed.")
    # 0 until she first confirms her signals. A batch of cards is good for one version only.
    signals_version = models.PositiveIntegerField(default=0)
    joined_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Citizen {self.pk}"

    @property
    def feed_rule(self) -> FeedRule:
        return FeedRule.named(self.cohort.feed_rule or self.round.feed_rule)

    def lock(self) -> None:
        """Make her other requests wait until this transaction ends. Nobody else waits."""
        locked = Citizen.objects.select_for_update(no_key=True).values_list("signals_version", flat=True)
        self.signals_version = locked.get(pk=self.pk)


class Token(models.Model):
    """One device's key to a citizen. Only its hash is stored."""

    digest = models.CharField(max_length=64, primary_key=True)
    citizen = models.ForeignKey(Citizen, models.CASCADE, related_name="tokens")

    def __str__(self) -> str:
        return f"A token of citizen {self.citizen_id}"
