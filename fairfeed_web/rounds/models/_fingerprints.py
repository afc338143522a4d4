"""What must be recognised later, but not kept: blacked-out text, and what a file said."""

import hashlib
from functools import lru_cache

from django.conf import settings
from django.db import models

from fairfeed_web.rounds.models.proposal import Proposal
from fairfeed_web.rounds.models.round import Round


def fingerprint(text: str) -> str:
    """Keyed, so that nobody can try a list of names against a copy of the database."""
    digest = _keyed(settings.SECRET_KEY).copy()
    digest.update(text.encode(errors="replace"))
    return digest.hexdigest()


@lru_cache(maxsize=1)
def _keyed(secret: str) -> "hashlib.blake2b":
    return hashlib.blake2b(key=hashlib.sha256(f"fingerprint:{secret}".encode()).digest(), digest_size=8)


class BlackedOut(models.Model):
    """A run of words that must not return to a round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="blacked_out")
    first_word = models.CharField(max_length=16)
    length = models.PositiveIntegerField(help_text="In words.")
    all_words = models.CharField(max_length=16)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.all_words


class Imported(models.Model):
    """What the files last said of a proposal. Where it now says something else, staff have changed it."""

    proposal = models.OneToOneField(Proposal, models.CASCADE, primary_key=True, related_name="imported")
    ids = models.JSONField(default=list, help_text="Under which files have listed it.")
    values = models.JSONField(default=dict, help_text="A fingerprint for each field.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Import of proposal {self.pk}"
