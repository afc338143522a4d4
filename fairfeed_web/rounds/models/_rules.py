import re

from django.db import models

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds.models.choices import Access, Rule, ShortlistRule, feed_rule_choices
from fairfeed_web.rounds.models.validators import between
from ranking import gate, shortlist
from ranking.feeds import Weights

PAPER = Weights()


class Rules(models.Model):
    """Who takes part in a round, how its feed is ordered, and how its shortlist is counted."""

    RULES = (
        "access",
        "feed_rule",
        "off_topic_match",
        "boost_weight",
        "reject_weight",
        "supports_per_reject",
        "shortlist_rule",
        "shortlist_size",
        "reject_cap",
    )

    access = models.CharField(say_lazy("access"), max_length=10, choices=Access, default=Access.GUEST)
    required_claim = models.CharField(
        say_lazy("required claim"),
        max_length=200,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("What the city's sign-in must say of her, such as address.postal_code."),
    )
    claim_values = models.TextField(
        say_lazy("allowed values"),
        max_length=5000,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("Separated by commas or line breaks. 803* allows all that begin with 803."),
    )
    who_may_vote = models.CharField(
        say_lazy("who can take part"),
        max_length=200,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("In words, for someone who is refused: residents of the Old Town."),
    )
    feed_rule = models.CharField(
        say_lazy("feed rule"), max_length=20, choices=feed_rule_choices, default=Rule.FAIRFEED
    )
    off_topic_match = models.FloatField(
        say_lazy("off topic match"),
        default=PAPER.off_topic,
        validators=between(0, 1),
        help_text=say_lazy("What a proposal outside a citizen's wants scores. One inside them scores 1."),
    )
    boost_weight = models.FloatField(
        say_lazy("boost weight"),
        default=PAPER.boost,
        validators=between(0, 10),
        help_text=say_lazy("The most that being little seen can add to a score."),
    )
    reject_weight = models.FloatField(
        say_lazy("reject weight"),
        default=PAPER.reject,
        validators=between(0, 10),
        help_text=say_lazy("How far rejects move a proposal back."),
    )
    supports_per_reject = models.PositiveSmallIntegerField(
        say_lazy("supports per reject"), default=gate.SUPPORTS_PER_REJECT, validators=between(1, 10)
    )
    shortlist_rule = models.CharField(
        say_lazy("shortlist rule"), max_length=10, choices=ShortlistRule, default=ShortlistRule.NET
    )
    shortlist_size = models.PositiveSmallIntegerField(
        say_lazy("shortlist size"), default=shortlist.SIZE, validators=between(1, 1000)
    )
    reject_cap = models.FloatField(
        say_lazy("reject cap"),
        default=shortlist.REJECT_CAP,
        validators=between(0, 1),
        help_text=say_lazy("In the result, rejects count up to this share of a proposal's supports."),
    )
    needs_support = models.BooleanField(
        default=True,
        db_default=True,
        editable=False,
        help_text="Only supported proposals are shortlisted. False where a result was published without that rule.",
    )
    matches_needs = models.BooleanField(
        default=True,
        db_default=True,
        editable=False,
        help_text="Her wishes lead, and are matched by needs. False where rating began without that.",
    )
    bounds_hints = models.BooleanField(
        default=True,
        db_default=True,
        editable=False,
        help_text="What a citizen picks for herself is no hint. False where rating began without that.",
    )

    class Meta:
        abstract = True

    def problem_with(self, feed_rule: str) -> str:
        """Why its shortlist cannot be counted from such a feed, if it cannot."""
        if self.shortlist_rule != ShortlistRule.ESTIMATED or feed_rule == Rule.FAIRFEED_JURY:
            return ""
        return say(
            "The estimated shortlist rests on cards drawn by lot, and the feed %(feed_rule)s "
            "draws none. Choose the feed %(fairfeed_jury)s, or another shortlist.",
            feed_rule=feed_rule,
            fairfeed_jury=Rule.FAIRFEED_JURY,
        )

    @property
    def allowed_values(self) -> list[str]:
        return [value.strip() for value in re.split(r"[,\n]", self.claim_values) if value.strip()]

    @property
    def weights(self) -> Weights:
        return Weights(self.off_topic_match, self.boost_weight, self.reject_weight)
