from enum import StrEnum
from typing import Any

from django.db import models

from fairfeed_web.core.wording.for_staff import say_lazy
from ranking import registry


class Access(models.TextChoices):
    GUEST = "guest", say_lazy("Anyone, as a guest (identities are not verified)")
    CODE = "code", say_lazy("Holders of a voter code")
    OIDC = "oidc", say_lazy("Those whom the city's sign-in vouches for")


class Rule(models.TextChoices):
    """The members of `ranking.feeds.FeedRule`, as staff see them."""

    FAIRFEED = "fairfeed", "FairFeed"
    FAIRFEED_FLOOR = "fairfeed_floor", say_lazy("FairFeed with a floor")
    FAIRFEED_JURY = "fairfeed_jury", say_lazy("FairFeed with a jury")
    RANDOM = "random", say_lazy("Random")
    NEWEST = "newest", say_lazy("Newest first")
    MOST_COMMENTED = "most_commented", say_lazy("Most commented first")
    MOST_VOTED = "most_voted", say_lazy("Most supported first")


def feed_rule_choices() -> list[tuple[str, Any]]:
    """A function, so that registering a rule needs no migration."""
    return [*Rule.choices, *((name, name) for name in registry.rules() if name not in Rule.values)]


class ShortlistRule(models.TextChoices):
    NET = "net", say_lazy("Net support")
    ADJUSTED = "adjusted", say_lazy("Well liked by those who saw it")
    ESTIMATED = "estimated", say_lazy("Estimated support")


class Phase(StrEnum):
    DRAFT = "draft"
    OPEN = "open"
    CLOSED = "closed"
