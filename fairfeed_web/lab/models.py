from datetime import timedelta

from django.conf import settings
from django.db import models
from django.db.models import F, Sum
from django.urls import reverse
from django.utils import timezone

from fairfeed_web.core.jobs import heartbeat
from fairfeed_web.core.wording.for_staff import say_lazy
from simulation.scenario import Scenario, parse

PATIENCE = timedelta(seconds=20)


class Status(models.TextChoices):
    WAITING = "waiting", say_lazy("Waiting")
    RUNNING = "running", say_lazy("Running")
    DONE = "done", say_lazy("Done")
    FAILED = "failed", say_lazy("Failed")
    CANCELLED = "cancelled", say_lazy("Cancelled")


ACTIVE = (Status.WAITING, Status.RUNNING)


class Job(models.Model):
    """A simulation of one scenario. Its scenario, seed and version are enough to get the same numbers again."""

    title = models.CharField(say_lazy("title"), max_length=200)
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, verbose_name=say_lazy("owner"), null=True, related_name="+"
    )
    scenario = models.JSONField()
    seed = models.BigIntegerField(
        say_lazy("seed"),
    )
    version = models.CharField(say_lazy("version"), max_length=50)
    run_count = models.PositiveIntegerField(say_lazy("runs"))
    status = models.CharField(
        say_lazy("status"), max_length=10, choices=Status, default=Status.WAITING, db_index=True
    )
    error = models.TextField(blank=True)
    summary = models.JSONField(null=True)
    created_at = models.DateTimeField(say_lazy("started"), default=timezone.now)
    finished_at = models.DateTimeField("finished", null=True)

    class Meta:
        verbose_name = say_lazy("simulation")
        verbose_name_plural = say_lazy("simulations")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("lab:job", args=[self.pk])

    def ballots(self) -> bytes | None:
        stored = ElectionFile.objects.filter(job=self).first()
        return bytes(stored.content) if stored else None

    def parsed(self) -> Scenario:
        return parse(self.scenario, self.ballots())

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def runs_done(self) -> int:
        if self.status == Status.DONE:
            return self.run_count
        return self.parts.filter(rows__isnull=False).aggregate(runs=Sum(F("stop") - F("start")))["runs"] or 0

    @property
    def message(self) -> str:
        """Why it is not getting on, if it is not."""
        if not self.active:
            return self.error
        if self.parts.filter(queued_at=None, rows__isnull=True, stop__gt=F("start")).exists():
            return "The job queue cannot be reached. This job is saved, and starts when the queue is back."
        if not heartbeat.any_is_alive() and timezone.now() - self.created_at > PATIENCE:
            return "No worker has taken this job further: none is running (fairfeed worker)."
        if self.status == Status.WAITING and timezone.now() - self.created_at > PATIENCE:
            return "No worker has taken this job yet. They are busy, or none is running (fairfeed worker)."
        return ""


class ElectionFile(models.Model):
    """The Pabulib file that a job replays. The pool in its scenario is only a label, and is never opened."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    content = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"The election of job {self.job_id}"


class Part(models.Model):
    """Runs `start` to `stop` of a job, as one task. A job's last part has no runs: it writes the report."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="parts")
    start = models.PositiveIntegerField()
    stop = models.PositiveIntegerField()
    rows = models.JSONField(null=True)
    queued_at = models.DateTimeField(null=True)
    leased_until = models.DateTimeField(null=True, help_text="Kept in the future by the worker that has it.")
    attempts = models.PositiveSmallIntegerField(default=0)
    worker = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["start"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Runs {self.start} to {self.stop}"

    @property
    def is_report(self) -> bool:
        return self.start == self.stop


class ReportFile(models.Model):
    """Kept in the database, because web servers and workers need not share a disk."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="files")
    name = models.CharField(max_length=200)
    title = models.TextField()
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(name="file_once_in_a_report", fields=["job", "name"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("lab:file", args=[self.job_id, self.name])

    @property
    def is_chart(self) -> bool:
        return self.name.endswith(".png")
