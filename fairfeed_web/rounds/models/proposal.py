from functools import cached_property
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator, URLValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.core.wording.text import fold
from fairfeed_web.rounds import sizes
from fairfeed_web.rounds.models.round import Round
from fairfeed_web.rounds.models.validators import between

MAX_REASON = 500


class Topic(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, verbose_name=say_lazy("round"), related_name="topics")
    name = models.CharField(say_lazy("name"), max_length=sizes.MAX_TOPIC)

    class Meta:
        verbose_name = say_lazy("topic")
        verbose_name_plural = say_lazy("topics")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(name="topic_once_in_a_round", fields=["round", "name"])]

    def __str__(self) -> str:
        return self.name


class ProposalQuerySet(models.QuerySet["Proposal"]):
    def eligible(self) -> "ProposalQuerySet":
        return self.filter(eligible=True)

    def public(self) -> "ProposalQuerySet":
        """Those that citizens can see, or once could."""
        return self.filter(models.Q(eligible=True) | models.Q(was_public=True))

    def containing(self, words: str, *, inside_words: bool) -> "ProposalQuerySet":
        edge = "" if inside_words else " "
        return self.filter(*(models.Q(search_text__contains=edge + word) for word in fold(words).split()))

    def in_order(self, ids: list[int]) -> list["Proposal"]:
        found = self.prefetch_related("topics").defer("search_text").in_bulk(ids)
        return [found[pk] for pk in ids if pk in found]


class Proposal(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, verbose_name=say_lazy("round"), related_name="proposals")
    external_id = models.CharField(
        say_lazy("number"),
        max_length=sizes.MAX_ID,
        help_text=say_lazy("The city's own. Importing it again updates this proposal."),
    )
    title = models.CharField(say_lazy("title"), max_length=sizes.MAX_TITLE)
    description = models.TextField(say_lazy("description"), max_length=sizes.MAX_DESCRIPTION, blank=True)
    topics = models.ManyToManyField(
        Topic, verbose_name=say_lazy("topics"), blank=True, related_name="proposals"
    )
    cost = models.DecimalField(
        say_lazy("cost"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    district = models.CharField(say_lazy("district"), max_length=sizes.MAX_DISTRICT, blank=True)
    latitude = models.FloatField(say_lazy("latitude"), null=True, blank=True, validators=between(-90, 90))
    longitude = models.FloatField(say_lazy("longitude"), null=True, blank=True, validators=between(-180, 180))
    picture = models.ImageField(say_lazy("picture"), upload_to="pictures", blank=True)
    picture_description = models.CharField(
        say_lazy("picture description"),
        max_length=300,
        blank=True,
        help_text=say_lazy("Read aloud to citizens who cannot see the picture."),
    )
    link = models.URLField(
        say_lazy("link"), max_length=sizes.MAX_LINK, blank=True, validators=[URLValidator(["http", "https"])]
    )
    submitted = models.DateTimeField(say_lazy("submitted"), null=True, blank=True)
    comments = models.PositiveIntegerField(
        say_lazy("comments"),
        default=0,
        validators=[MaxValueValidator(sizes.MAX_COMMENTS)],
        help_text=say_lazy("As counted on the city's platform. Only the most-commented feed reads it."),
    )
    eligible = models.BooleanField(
        say_lazy("eligible"),
        default=True,
        help_text=say_lazy("Only eligible proposals are shown and shortlisted."),
    )
    was_public = models.BooleanField(
        default=False, db_default=False, editable=False
    )  # before it left the vote
    # Set by `withdrawal.withdraw`, together with `eligible`. An import undoes only its own.
    withdrawn_at = models.DateTimeField(null=True, editable=False)
    withdrawal_reason = models.CharField(max_length=MAX_REASON, blank=True, editable=False)
    duplicate_of = models.ForeignKey(
        "self", models.SET_NULL, null=True, editable=False, related_name="duplicates"
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    # SQLite ignores case only in ASCII, so search runs on a folded copy of the text.
    search_text = models.TextField(editable=False, default="")

    objects = ProposalQuerySet.as_manager()

    class Meta:
        verbose_name = say_lazy("proposal")
        verbose_name_plural = say_lazy("proposals")
        constraints = [
            models.UniqueConstraint(name="proposal_number_once_in_a_round", fields=["round", "external_id"])
        ]

    def __str__(self) -> str:
        return self.title

    def save(self, **options: Any) -> None:
        self.refresh_search_text()
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.round.slug, self.pk])

    @property
    def map_link(self) -> str:
        if self.latitude is None or self.longitude is None:
            return ""
        north, east = f"{self.latitude:.6f}", f"{self.longitude:.6f}"
        return f"https://www.openstreetmap.org/?mlat={north}&mlon={east}#map=17/{north}/{east}"

    def refresh_search_text(self) -> None:
        self.search_text = " " + fold(f"{self.external_id} {self.title} {self.description} {self.district}")

    @cached_property
    def topic_list(self) -> list[Topic]:
        return list(self.topics.all())


Tag = Proposal.topics.through
