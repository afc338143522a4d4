from django.db import models

from fairfeed_web.rounds.models import Proposal


class Kept(models.Model):
    """Staff looked at a doubted proposal and left it in the vote. The round's log says who, and when."""

    proposal = models.OneToOneField(Proposal, models.CASCADE, primary_key=True, related_name="+")
    rejects = models.PositiveIntegerField(help_text="How many it had then.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Decision to keep proposal {self.pk}"
