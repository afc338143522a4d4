from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from fairfeed_web.rounds.models.proposal import Proposal
from fairfeed_web.rounds.models.round import Round


class Kind(models.TextChoices):
    OPENED = "opened"
    CLOSED = "closed"
    REOPENED = "reopened"
    TIMES = "times"
    RULES = "rules"
    SETTINGS = "settings"  # its title, text, address, currency, language, or whether ratings are published
    ADDED = "added"
    REWRITTEN = "rewritten"
    DETAILS = "details"  # a proposal's topics, date or comments, which only the feed reads
    WITHDRAWN = "withdrawn"
    RESTORED = "restored"
    DELETED = "deleted"
    TOPIC = "topic"
    CODES_ISSUED = "codes_issued"
    CODES_REVOKED = "codes_revoked"
    CODES_REINSTATED = "codes_reinstated"
    STUDY = "study"
    BLACKED_OUT = "blacked_out"
    PURGED = "purged"


class Change(models.Model):
    """A line of a round's public record. Only `record` writes one, and nothing deletes one."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="changes")
    at = models.DateTimeField(default=timezone.now)
    kind = models.CharField(max_length=20, choices=Kind)
    stage = models.CharField(
        max_length=20,
        blank=True,
        default="",
        db_default="",
        help_text="Blank: the rating, or the whole round.",
    )
    proposal = models.ForeignKey(Proposal, models.SET_NULL, null=True, related_name="changes")
    external_id = models.TextField(blank=True, help_text="The proposal's number at that time.")
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict, help_text="Not of a proposal's text, which its own page shows.")
    count = models.PositiveIntegerField(null=True, help_text="Of codes, or of the proposal's ratings so far.")
    reason = models.TextField(blank=True)
    blacked_out = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Change {self.pk}"


class FormerSlug(models.Model):
    """An address that was once given out, and so keeps working."""

    slug = models.SlugField(primary_key=True)
    round = models.ForeignKey(Round, models.CASCADE, related_name="former_slugs")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.slug


class LastImport(models.Model):
    """What it takes to undo a round's latest import."""

    round = models.OneToOneField(Round, models.CASCADE, primary_key=True, related_name="last_import")
    name = models.TextField()
    added = models.JSONField(default=list)
    new_topics = models.JSONField(default=list)
    previous = models.JSONField(
        default=dict, encoder=DjangoJSONEncoder, help_text="Of each updated proposal."
    )
    settings = models.JSONField(default=dict, help_text="The round's, where it took the file's.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
