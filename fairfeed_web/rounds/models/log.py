from django.db import models
from django.utils import timezone

from fairfeed_web.rounds.models.round import Round


class StaffAction(models.Model):
    """A line of a round's log. Nothing in the admin changes or deletes one."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="log")
    actor = models.CharField(max_length=150, help_text="A name, not a link, so that it outlives the account.")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text
