from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from fairfeed_web.core.db.queries import prepared
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.models.choices import feed_rule_choices
from fairfeed_web.rounds.models.round import new_seed
from ranking.feeds import AnyRule, named


class SignedOut(Refusal):
    """Her code was revoked, or her data erased, while her request was under way."""

    code = "authentication_failed"
    status = 401


class Layout(models.TextChoices):
    LIST = "list", say_lazy("A list of cards")
    SINGLE = "single", say_lazy("One card at a time")


class Cohort(models.Model):
    """Citizens whose feeds follow one rule and rank on one set of tallies. A round's main cohort has no name."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="cohorts")
    name = models.CharField(say_lazy("name"), max_length=100, blank=True)
    feed_rule = models.CharField(
        say_lazy("feed rule"),
        max_length=20,
        choices=feed_rule_choices,
        blank=True,
        help_text="Blank: the round's own.",
    )
    explanations = models.BooleanField(
        say_lazy("explanations"), default=True, help_text=say_lazy("Whether cards say why they are shown.")
    )
    layout = models.CharField(say_lazy("layout"), max_length=10, choices=Layout, default=Layout.LIST)
    present_odds = models.BigIntegerField(null=True, editable=False, help_text="The id of its lot's odds.")

    class Meta:
        constraints = [models.UniqueConstraint(name="cohort_once_in_a_round", fields=["round", "name"])]

    def __str__(self) -> str:
        return self.name or "Everybody"


class CitizenQuerySet(models.QuerySet["Citizen"]):
    def counted(self) -> "CitizenQuerySet":
        return self.filter(revoked=False)


class Citizen(models.Model):
    """A pseudonym within one round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="citizens")
    cohort = models.ForeignKey(Cohort, models.RESTRICT, related_name="citizens")
    verified = models.BooleanField(default=False)
    simulated = models.BooleanField(default=False)
    revoked = models.BooleanField(
        default=False, help_text="Her code was revoked, so her ratings do not count."
    )
    erased = models.BooleanField(
        default=False, help_text="Only her ratings are left, and nobody can sign in as her."
    )
    seed = models.BigIntegerField(
        default=new_seed, help_text="Breaks the ties in her feed, and draws its lots. She never sees it."
    )
    # 0 until she first confirms her signals. A batch of cards is good for one version only.
    signals_version = models.PositiveIntegerField(default=0)
    joined_at = models.DateTimeField(default=timezone.now)

    objects = CitizenQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Citizen {self.pk}"

    @property
    def feed_rule(self) -> AnyRule:
        return named(self.cohort.feed_rule or self.round.feed_rule)

    def lock(self) -> None:
        """Make her other requests wait until this transaction ends. Nobody else waits."""
        if not (locked := _lock(self.pk)):
            raise SignedOut(_("You have been signed out, so this was not saved."))
        [(self.signals_version, self.cohort_id)] = locked


@prepared
def _lock(citizen_id: int) -> models.QuerySet:
    present = Citizen.objects.filter(pk=citizen_id, revoked=False, erased=False)
    return present.select_for_update(no_key=True).values_list("signals_version", "cohort")


class Token(models.Model):
    """One device's key to a citizen. Only its hash is stored."""

    digest = models.CharField(max_length=64, primary_key=True)
    citizen = models.ForeignKey(Citizen, models.CASCADE, related_name="tokens")

    def __str__(self) -> str:
        return f"A token of citizen {self.citizen_id}"


class CodeBatch(models.Model):
    """Voter codes that were made together, such as those of one mailing."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="code_batches")
    number = models.PositiveIntegerField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(name="batch_number_once_in_a_round", fields=["round", "number"])
        ]

    def __str__(self) -> str:
        return f"Batch {self.number}"


class VoterCode(models.Model):
    """One person's right to take part. The code itself is on her letter and nowhere else."""

    digest = models.CharField(max_length=64, primary_key=True)
    batch = models.ForeignKey(CodeBatch, models.CASCADE, related_name="codes", db_index=False)
    serial = models.PositiveIntegerField(help_text="Within the batch. It is printed beside the code.")
    # A used code without a citizen is spent: she has erased her data, or the round has been purged.
    used = models.BooleanField(default=False)
    citizen = models.OneToOneField(Citizen, models.SET_NULL, null=True, related_name="code")
    revoked = models.BooleanField(default=False)
    revoked_singly = models.BooleanField(
        default=False, db_default=False, help_text="Reinstating its batch leaves it revoked."
    )

    class Meta:
        default_permissions = ("add", "change")
        constraints = [models.UniqueConstraint(name="serial_once_in_a_batch", fields=["batch", "serial"])]

    def __str__(self) -> str:
        return f"{self.batch.number}-{self.serial}"


class Identity(models.Model):
    """One person whom the city's sign-in has vouched for. Without a citizen, she has erased her data."""

    digest = models.CharField(
        max_length=64, primary_key=True, help_text="A keyed hash of round, issuer and subject."
    )
    round = models.ForeignKey(Round, models.CASCADE, related_name="+")
    citizen = models.OneToOneField(Citizen, models.SET_NULL, null=True, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"An identity in round {self.round_id}"
