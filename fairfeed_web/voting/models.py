from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy

from fairfeed_web.citizens.models import Citizen, VoterCode
from fairfeed_web.rounds.models import Phase, Proposal, Round, Window

MAX_NOTE = 1000


class Rule(models.TextChoices):
    EQUAL_SHARES = "equal-shares", gettext_lazy("Equal Shares")
    GREEDY = "greedy", gettext_lazy("Most votes first")
    GREEDY_NO_SKIP = "greedy-no-skip", gettext_lazy("Most votes first, without skipping")


class Verdict(models.TextChoices):
    FUNDED = "funded", gettext_lazy("Funded")
    NOT_FUNDED = "not_funded", gettext_lazy("Not funded")
    WITHDRAWN = "withdrawn", gettext_lazy("Withdrawn from the final vote")


class Status(models.TextChoices):
    PLANNED = "planned", gettext_lazy("Planned")
    UNDER_WAY = "under_way", gettext_lazy("Under way")
    DONE = "done", gettext_lazy("Completed")
    DROPPED = "dropped", gettext_lazy("Dropped")


class Step(StrEnum):
    """A window's phases, with the time after the close told apart."""

    DRAFT = "draft"
    OPEN = "open"
    PAPER = "paper"
    COUNTING = "counting"
    SEALED = "sealed"


class VoteQuerySet(models.QuerySet["Vote"]):
    def of(self, round: Round) -> "Vote | None":
        """As it is stored now, with its window and its seal."""
        found = self.filter(round=round).select_related("window", "round", "seal")
        return found.defer("seal__document", "seal__pabulib").first()


class Vote(models.Model):
    """A round's final vote. Its times are its window's."""

    RULES = ("budget", "rule", "least", "most", "threshold", "comparison")  # the seal holds these

    window = models.OneToOneField(Window, models.CASCADE, primary_key=True, related_name="+")
    round = models.OneToOneField(Round, models.CASCADE, related_name="+")
    shortlist_version = models.PositiveIntegerField(null=True, help_text="The one that the ballot is.")

    budget = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    has_own_budget = models.BooleanField(
        default=False, help_text="Else it follows the round's until it opens."
    )
    rule = models.CharField(max_length=20, choices=Rule, default=Rule.EQUAL_SHARES)
    least = models.PositiveIntegerField(default=1, help_text="Projects on a ballot.")
    most = models.PositiveIntegerField(null=True)
    threshold = models.PositiveIntegerField(default=0, help_text="A project with fewer votes never wins.")
    comparison = models.BooleanField(default=False)

    announces_paper = models.BooleanField(default=False)
    paper_entered_for = models.DateTimeField(null=True, help_text="The close whose time of entry has ended.")
    publishes_ballots = models.BooleanField(default=False)

    counting_at = models.DateTimeField(null=True, help_text="The last sign of life from whoever counts it.")
    counted_percent = models.PositiveSmallIntegerField(default=0)

    objects = VoteQuerySet.as_manager()

    class Meta:
        default_permissions = ("change",)
        constraints = [
            models.CheckConstraint(name="vote_asks_for_a_choice", condition=Q(least__gte=1)),
            models.CheckConstraint(name="vote_most_not_below_least", condition=Q(most__gte=F("least"))),
        ]

    def __str__(self) -> str:
        return f"The final vote of round {self.round_id}"

    @property
    def step(self) -> Step:
        if (phase := self.window.phase) != Phase.CLOSED:
            return Step(phase)
        if hasattr(self, "seal"):
            return Step.SEALED
        awaits_paper = self.announces_paper and self.paper_entered_for != self.window.closes_at
        return Step.PAPER if awaits_paper else Step.COUNTING

    @property
    def is_frozen(self) -> bool:
        return self.window.frozen_at is not None or self.window.phase == Phase.CLOSED

    @property
    def funds(self) -> Decimal:
        """The budget of a vote that has opened, which it does not without one."""
        assert self.budget is not None
        return self.budget


class Project(models.Model):
    """A proposal on the ballot. It holds no text, so that a blackout has none to miss."""

    vote = models.ForeignKey(Vote, models.CASCADE, related_name="projects")
    proposal = models.OneToOneField(Proposal, models.CASCADE, primary_key=True, related_name="+")
    cost = models.DecimalField(max_digits=14, decimal_places=2, null=True)
    has_own_cost = models.BooleanField(
        default=False, help_text="Else it follows the proposal's until it opens."
    )
    verdict = models.CharField(max_length=20, choices=Verdict, blank=True, help_text="Blank until the seal.")
    status = models.CharField(max_length=20, choices=Status, blank=True, help_text="Of a funded one.")

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Project {self.pk}"

    @property
    def price(self) -> Decimal:
        """Its cost in a vote that has opened. Only a withdrawn one can lack it."""
        return self.cost or Decimal(0)

    @property
    def is_withdrawn(self) -> bool:
        """From the vote. What becomes of its proposal after the seal changes nothing."""
        return self.verdict == Verdict.WITHDRAWN if self.verdict else not self.proposal.eligible


class Update(models.Model):
    """A dated public note on a funded project."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="updates")
    at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=20, choices=Status)
    note = models.CharField(max_length=MAX_NOTE, blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["-at", "-pk"]

    def __str__(self) -> str:
        return f"Update {self.pk}"


class PaperBatch(models.Model):
    """The paper ballots of one spreadsheet."""

    vote = models.ForeignKey(Vote, models.CASCADE, related_name="paper_batches", db_index=False)
    digest = models.CharField(max_length=64, help_text="A keyed hash of the file.")
    entered_at = models.DateTimeField(default=timezone.now)
    size = models.PositiveIntegerField()
    without_code = models.PositiveIntegerField()
    safeguard = models.TextField(
        blank=True, help_text="How staff kept those without a code from voting twice."
    )

    class Meta:
        default_permissions = ()
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="spreadsheet_once_in_a_vote", fields=["vote", "digest"])]

    def __str__(self) -> str:
        return f"Paper batch {self.pk}"


class BallotQuerySet(models.QuerySet["Ballot"]):
    def set_aside(self) -> "BallotQuerySet":
        """The revoked, and those on paper whose code has voted online."""
        revoked = Q(citizen__revoked=True) | Q(code__revoked=True)
        return self.filter(revoked | Q(code__citizen__ballot__isnull=False) | Q(code__spent__isnull=False))

    def counted(self) -> "BallotQuerySet":
        """All others."""
        valid = Q(code__revoked=False, code__citizen__ballot=None, code__spent=None)
        return self.filter(Q(citizen=None) | Q(citizen__revoked=False), Q(code=None) | valid)


class Ballot(models.Model):
    """One row, so it is stored whole or not at all. It has no time, and no number that tells of its turn."""

    receipt = models.CharField(max_length=14, primary_key=True)
    vote = models.ForeignKey(Vote, models.CASCADE, related_name="ballots")
    chosen = models.TextField(help_text="The proposals' ids, ascending, with commas between them.")
    simulated = models.BooleanField(default=False)
    citizen = models.OneToOneField(Citizen, models.SET_NULL, null=True, related_name="ballot")
    batch = models.ForeignKey(PaperBatch, models.CASCADE, null=True, related_name="ballots")
    code = models.OneToOneField(
        VoterCode, models.SET_NULL, null=True, related_name="paper_ballot", help_text="Until the seal."
    )

    objects = BallotQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(
                name="ballot_online_or_on_paper", condition=Q(batch=None, code=None) | Q(citizen=None)
            )
        ]

    def __str__(self) -> str:
        return f"A ballot in vote {self.vote_id}"

    @staticmethod
    def pack(ids: Iterable[int]) -> str:
        """Never in the order of her page, which is hers alone."""
        return ",".join(map(str, sorted(ids)))

    @staticmethod
    def unpack(chosen: str) -> list[int]:
        return [int(pk) for pk in chosen.split(",") if pk]


class SpentCode(models.Model):
    """A code that has voted online, and whose holder has erased her data. It does not lead to the ballot."""

    code = models.OneToOneField(VoterCode, models.CASCADE, primary_key=True, related_name="spent")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return "A code that has voted"


class VoteSeal(models.Model):
    """The result. Unlike the shortlist's seal, it has one version for ever."""

    vote = models.OneToOneField(Vote, models.CASCADE, primary_key=True, related_name="seal")
    sealed_at = models.DateTimeField(default=timezone.now)
    document = models.TextField()
    sha256 = models.CharField(max_length=64)
    pabulib = models.TextField(
        help_text="The ballots as a file, without any title. Writing it takes a count."
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"SHA-256 {self.sha256}"
