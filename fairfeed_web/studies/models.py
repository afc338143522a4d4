import secrets

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator, URLValidator
from django.db import models
from django.utils import timezone

from fairfeed_web.citizens.codes import ALPHABET
from fairfeed_web.citizens.models import Citizen, Cohort
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds.models import Proposal, Round
from fairfeed_web.rounds.models.round import new_seed

MAX_CONSENT = 20_000
MAX_ANSWER = 2000
MAX_PANEL_ID = 100


def new_completion_code() -> str:
    return "".join(secrets.choice(ALPHABET) for _ in range(8))


def new_pseudonym() -> str:
    return f"p{secrets.token_hex(6)}"  # the letter keeps a spreadsheet from reading it as a number


class Study(models.Model):
    round = models.OneToOneField(Round, models.CASCADE, verbose_name=say_lazy("round"), related_name="study")
    recruiting = models.BooleanField(
        say_lazy("recruiting"),
        default=True,
        help_text=say_lazy("Whether new citizens are asked to take part."),
    )
    check_size = models.PositiveSmallIntegerField(
        say_lazy("proposals in the blind check"),
        default=6,
        validators=[MaxValueValidator(20)],
        help_text=say_lazy("Half of them match her signals. 0 leaves the check out."),
    )
    completion_code = models.CharField(
        say_lazy("completion code"),
        max_length=50,
        blank=True,
        default=new_completion_code,
        help_text=say_lazy(
            "Shown at the end, for recruitment panels. Paste the panel's own, or leave it empty for none."
        ),
    )
    completion_url = models.URLField(
        say_lazy("completion address"),
        max_length=500,
        blank=True,
        default="",
        db_default="",
        validators=[URLValidator(["http", "https"])],
        help_text=say_lazy(
            "Those who came from a panel are sent here after the questionnaire. Paste Prolific's."
        ),
    )
    seed = models.BigIntegerField(default=new_seed, editable=False)
    assigned = models.PositiveIntegerField(
        default=0, editable=False, help_text="Places used in the random order."
    )

    class Meta:
        verbose_name = say_lazy("study")
        verbose_name_plural = say_lazy("studies")

    def __str__(self) -> str:
        return say("Study of %(round)s", round=self.round)

    @property
    def consent(self) -> "Consent":
        return self.consents.latest("version")


class Consent(models.Model):
    """One version of the consent text. An edit adds a version, so what each participant agreed to is kept."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="consents")
    version = models.PositiveIntegerField()
    text = models.TextField(max_length=MAX_CONSENT)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(name="version_once_in_a_study", fields=["study", "version"])]

    def __str__(self) -> str:
        return f"Version {self.version}"


class Arm(Cohort):
    """A cohort that a study assigns citizens to. The feed sees only the cohort."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="arms")

    class Meta:
        verbose_name = say_lazy("arm")
        verbose_name_plural = say_lazy("arms")
        ordering = ["pk"]


class Kind(models.TextChoices):
    SCALE = "scale", say_lazy("Scale")
    TEXT = "text", say_lazy("Free text")


class Question(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="questions")
    order = models.PositiveSmallIntegerField(say_lazy("order"), default=100)
    key = models.CharField(
        say_lazy("key"),
        max_length=40,
        validators=[
            RegexValidator(
                r"^[a-z][a-z0-9_]*\Z", say_lazy("Use small letters, digits and _, as in trust_fair.")
            )
        ],
        help_text=say_lazy("Its name in the export."),
    )
    text = models.CharField(say_lazy("text"), max_length=300)
    kind = models.CharField(say_lazy("kind"), max_length=5, choices=Kind, default=Kind.SCALE)
    points = models.PositiveSmallIntegerField(
        say_lazy("points"), default=5, validators=[MinValueValidator(2), MaxValueValidator(11)]
    )
    lowest = models.CharField(
        say_lazy("lowest"), max_length=50, blank=True, help_text=say_lazy("What 1 means.")
    )
    highest = models.CharField(
        say_lazy("highest"), max_length=50, blank=True, help_text=say_lazy("What the highest point means.")
    )

    class Meta:
        verbose_name = say_lazy("question")
        verbose_name_plural = say_lazy("questions")
        ordering = ["order", "pk"]
        constraints = [models.UniqueConstraint(name="key_once_in_a_study", fields=["study", "key"])]

    def __str__(self) -> str:
        return self.key


class Participant(models.Model):
    """A citizen who has consented. Her arm is her cohort. Withdrawing deletes this and all that hangs on it."""

    citizen = models.OneToOneField(Citizen, models.CASCADE, primary_key=True, related_name="participant")
    study = models.ForeignKey(Study, models.CASCADE, related_name="participants")
    consent = models.ForeignKey(Consent, models.RESTRICT, related_name="participants")
    pseudonym = models.CharField(max_length=13, default=new_pseudonym, unique=True)
    panel_id = models.CharField(max_length=MAX_PANEL_ID, blank=True)
    panel_study_id = models.CharField(max_length=MAX_PANEL_ID, blank=True, default="", db_default="")
    panel_session_id = models.CharField(max_length=MAX_PANEL_ID, blank=True, default="", db_default="")
    started_at = models.DateTimeField(null=True, help_text="Her consent. Forgotten once she has finished.")
    seconds_on_task = models.PositiveIntegerField(null=True)
    reader = models.CharField(max_length=10, blank=True, help_text="Who read her text, if she wrote one.")
    onboarded = models.BooleanField(default=False)
    checked = models.BooleanField(default=False, help_text="She has sent or skipped the blind check.")
    completed = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.pseudonym


class OptOut(models.Model):
    """A citizen who declined or withdrew. It only keeps her from being asked again."""

    citizen = models.OneToOneField(Citizen, models.CASCADE, primary_key=True, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Opt-out {self.pk}"


class Edit(models.TextChoices):
    KEPT = "kept"
    FLIPPED = "flipped"
    REMOVED = "removed"
    ADDED = "added"
    TAPPED = "tapped"


class ObservedSignal(models.Model):
    """What became of one signal by the time she first confirmed hers."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="signals")
    phrase = models.TextField()
    proposed = models.CharField(max_length=5, blank=True)
    confirmed = models.CharField(max_length=5, blank=True)
    edit = models.CharField(max_length=10, choices=Edit)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.edit


class Judgement(models.Model):
    """One proposal of her blind check. It is no rating, and adds no exposure."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="judgements")
    proposal = models.ForeignKey(Proposal, models.RESTRICT, related_name="+")
    matched = models.BooleanField()
    stratum_size = models.PositiveIntegerField(
        help_text="The matched, or unmatched, proposals it was drawn from."
    )
    interesting = models.BooleanField(null=True)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Judgement {self.pk}"


class Answer(models.Model):
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="answers")
    question = models.ForeignKey(Question, models.RESTRICT, related_name="answers")
    point = models.PositiveSmallIntegerField(null=True)
    text = models.TextField(max_length=MAX_ANSWER, blank=True)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(name="one_answer_a_question", fields=["participant", "question"])
        ]

    def __str__(self) -> str:
        return f"Answer {self.pk}"
