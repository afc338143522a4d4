"""Everything that can be set in the model. The defaults are the paper's.

Field names are unique across `Population`, `Behaviour` and `Rules`, because a scenario file lists them side
by side. The web server validates with this module, so it must not import the compiled engine.
"""

from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from ranking.feeds import FeedRule, Weights
from ranking.gate import SUPPORTS_PER_REJECT
from ranking.registry import find, rules
from ranking.shortlist import REJECT_CAP, SIZE

MAX_PROPOSALS = 20_000
MAX_CITIZENS = 1_000_000
MAX_TOPICS = 500
MAX_CARDS = 500
MAX_SIGNALS = 10
MAX_IDENTITIES = 10_000
RATE_STEPS = 10  # halvings in the search for a reject rate
FEEDS = tuple(rule.name.lower() for rule in FeedRule)
FUNDED_VOTES = (1329, 1303, 1197, 1189, 1088, 1052, 1016, 996, 977, 966)  # MünchenBudget 2025
PAPER_WEIGHTS = Weights()


def whole(default: int | None, low: int, high: int, description: str) -> Any:
    return Field(default, ge=low, le=high, strict=True, description=description)


def number(default: float | None, low: float, high: float, description: str) -> Any:
    return Field(default, ge=low, le=high, strict=True, description=description)


class Parameters(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Population(Parameters):
    """What shapes a pool: its proposals and its citizens."""

    proposals: int = whole(459, 2, MAX_PROPOSALS, "Proposals in the round.")
    citizens: int = whole(7134, 1, MAX_CITIZENS, "Citizens, who arrive one after another.")
    topics: int = whole(10, 1, MAX_TOPICS, "Topics. Each proposal has one.")
    topic_shares: tuple[Annotated[float, Field(ge=0, le=1e6, strict=True)], ...] | None = Field(
        None, max_length=MAX_TOPICS, description="The relative size of each topic. Equal if left out."
    )
    quality_reach_correlation: float = number(
        0.0, -1, 1, "How strongly better proposals have more reach (a Gaussian copula's correlation)."
    )
    quality_alpha: float = number(2.0, 0.1, 100, "Quality is Beta(alpha, beta): its alpha.")
    quality_beta: float = number(5.0, 0.1, 100, "Quality is Beta(alpha, beta): its beta.")
    divisiveness_alpha: float = number(1.5, 0.1, 100, "Divisiveness is Beta(alpha, beta): its alpha.")
    divisiveness_beta: float = number(4.0, 0.1, 100, "Divisiveness is Beta(alpha, beta): its beta.")
    reach_shape: float = number(1.5, 0.5, 100, "Reach is 1 + Pareto(shape). A lower shape is more unequal.")
    submission_days: int = whole(60, 1, 3650, "Days over which proposals were submitted.")

    funded_votes: tuple[Annotated[int, Field(ge=0, le=10**8, strict=True)], ...] = Field(
        FUNDED_VOTES, max_length=100, description="Real votes of funded proposals, which set their quality."
    )
    funded_quality_min: float = number(0.7, 0, 1, "Quality of the funded proposal with the fewest votes.")
    funded_quality_max: float = number(1.0, 0, 1, "Quality of the funded proposal with the most votes.")
    funded_divisiveness_alpha: float = number(1.5, 0.1, 100, "Alpha of funded proposals' divisiveness.")
    funded_divisiveness_beta: float = number(8.0, 0.1, 100, "Beta of funded proposals' divisiveness.")
    vetoed: int = whole(4, 0, 100, "Decent but divisive proposals, like those that Munich vetoed.")
    vetoed_quality: float = number(0.55, 0, 1, "Quality of a vetoed proposal.")
    vetoed_divisiveness_min: float = number(0.6, 0, 1, "The least divisiveness of a vetoed proposal.")
    vetoed_divisiveness_max: float = number(0.9, 0, 1, "The most divisiveness of a vetoed proposal.")
    vetoed_reach: float = number(1.5, 0.01, 100, "Factor on the reach of a vetoed proposal.")

    threshold_mean: float = number(0.5, 0, 1, "Mean of the quality that a citizen asks of a proposal.")
    threshold_sd: float = number(0.15, 0, 1, "Standard deviation of citizens' thresholds.")
    threshold_min: float = number(0.1, 0, 1, "The lowest threshold.")
    threshold_max: float = number(0.95, 0, 1, "The highest threshold.")
    budget_stop_chance: float = number(0.1, 0.001, 1, "Fixed browsing: the chance of stopping at each card.")
    budget_max: int = whole(50, 1, MAX_CARDS, "Fixed browsing: the most cards that a citizen reads.")

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        for name in ("funded_quality", "vetoed_divisiveness", "threshold"):
            if getattr(self, f"{name}_min") > getattr(self, f"{name}_max"):
                raise ValueError(f"{name}_min must not be above {name}_max")
        if self.topic_shares is not None:
            if len(self.topic_shares) != self.topics:
                raise ValueError(f"topic_shares needs one share for each of the {self.topics} topics")
            if not any(self.topic_shares):
                raise ValueError("topic_shares needs a share above zero")
        return self


class Behaviour(Parameters):
    """The voter model: how a citizen browses, supports and comments."""

    browsing: Literal["fixed", "adaptive"] = Field(
        "fixed", description="Whether she reads a set number of cards, or reads on while they are relevant."
    )
    mean_cards: float | None = number(
        None, 1, MAX_CARDS, "Fixed browsing: geometric lengths with this mean replace the pool's budgets."
    )
    off_topic_relevance: float = number(0.3, 0, 1, "What quality is worth to her outside her topic (m).")
    fit_slope: float = number(5.0, 0, 100, "How sharply support rises as quality passes her threshold (β).")
    divisiveness_discount: float = number(0.5, 0, 1, "The most support that divisiveness can cost (λ).")
    position_decay: float = number(0.15, 0, 10, "Attention at rank r is 1 / (1 + k·r): this is k.")
    comment_rate: float = number(0.04, 0, 1, "The chance of commenting on a card that divides nobody.")
    comment_divisiveness: float = number(3.0, 0, 100, "How strongly divisiveness draws further comments.")
    continue_base: float = number(0.5, -20, 20, "Adaptive browsing: log-odds of reading on (β₀).")
    continue_engagement: float = number(4.0, 0, 50, "Adaptive browsing: what engagement adds to them (β_R).")
    continue_fatigue: float = number(0.05, 0, 10, "Adaptive browsing: what each card takes off them (β_F).")
    engagement_weight: float = number(0.6, 0, 1, "Adaptive browsing: the newest card's part in engagement.")
    adaptive_max_cards: int = whole(80, 1, MAX_CARDS, "Adaptive browsing: the most cards that she reads.")

    interests: int = whole(1, 1, MAX_SIGNALS, "Topics that she wants: her entry's, and others at random.")
    avoids: int = whole(0, 0, MAX_SIGNALS, "Other topics that she would avoid.")
    avoided_relevance: float = number(0.0, 0, 1, "What quality is worth to her in a topic that she avoids.")
    signal_error: float = number(0.0, 0, 1, "The share of her wants and avoids that onboarding gets wrong.")
    signal_error_kind: Literal["topic", "stance"] = Field(
        "topic", description="A wrong signal names an unrelated topic, or swaps want and avoid (stance)."
    )


class CommentFlood(Parameters):
    """One account comments on the weakest proposals before the round opens."""

    kind: Literal["comment_flood"] = "comment_flood"
    comments: int = whole(120, 0, 10_000, "Comments on each target.")
    targets: int = whole(5, 1, MAX_PROPOSALS, "How many of the weakest proposals get them.")


class Campaign(Parameters):
    """People who take part as citizens do, with a common goal."""

    aims_at_shortlist: ClassVar[bool] = False

    identities: int = whole(3, 0, MAX_IDENTITIES, "People who each cast the same ratings.")
    search_up_to: int | None = whole(
        None, 1, MAX_IDENTITIES, "In place of identities: find the fewest that reach the goal, up to this."
    )
    after: float = number(0.0, 0, 1, "The share of the citizens who come before them.")
    route: Literal["link", "feed", "draws", "topics"] | None = Field(
        None,
        description="Where they rate: draws means on drawn cards, and topics on the cards of a target's topic too. "
        "The rest goes by link. Unset: what suits the shortlist.",
    )


class Burying(Campaign):
    """The goal is to take feed views from the best proposals."""

    targets: int = whole(10, 1, MAX_PROPOSALS, "How many of the best proposals they rate.")
    loss: float = number(0.5, 0.01, 1, "The share of the targets' feed views that they mean to take.")


class EarlyRejects(Burying):
    """A few people reject the best proposals as the round opens, or later."""

    kind: Literal["early_rejects"] = "early_rejects"


class NeutralRatings(Burying):
    """Neutral ratings pass any gate, and make the best proposals count as seen."""

    kind: Literal["neutral_ratings"] = "neutral_ratings"


class Displacing(Campaign):
    """They reject all that would be shortlisted, and spend the supports that this costs to suit themselves."""

    aims_at_shortlist = True

    kind: Literal["displacing"] = "displacing"
    spend: Literal["runners_up", "hopeless"] = Field(
        "runners_up", description="Who gets the forced supports."
    )
    loss: float = number(0.5, 0.01, 1, "The share of the shortlist that they mean to replace.")
    focus: Literal["cut", "top"] = Field(
        "cut", description="Whose hints they work on: those next to the cut, or those at the top."
    )


class Seating(Campaign):
    """They support one weak proposal and reject the last on the shortlist, to get it a place."""

    aims_at_shortlist = True

    kind: Literal["seating"] = "seating"
    quantile: float = number(0.25, 0, 1, "The share of the pool that is weaker than their proposal.")
    rivals: int = whole(10, 0, MAX_PROPOSALS, "How many shortlisted proposals they reject.")


Attack: TypeAlias = Annotated[
    CommentFlood | EarlyRejects | NeutralRatings | Displacing | Seating, Field(discriminator="kind")
]


class Rules(Parameters):
    """A policy: what the city chooses, and who tries to game it."""

    feed: str = Field("fairfeed", description=f"The feed rule: {', '.join(FEEDS)}.")
    reject_rate: float = number(0.0, 0, 1, "How readily citizens reject. At 0 there is no reject button.")
    target_reject_share: float | None = number(
        None, 0, 1, "Replaces reject_rate by the rate that gives this reject_share, or by 1 if none does."
    )
    gate: Literal["d21", "unlock", "none"] = Field(
        "d21", description="Supports pay for each reject (d21), unlock rejects once, or are not needed."
    )
    supports_per_reject: int = whole(SUPPORTS_PER_REJECT, 1, 100, "The gate's price, in supports.")
    shortlist: Literal["net", "adjusted", "estimated"] = Field(
        "net",
        description="What the shortlist is ranked by: net or adjusted support, or estimated supporters.",
    )
    shortlist_size: int = whole(SIZE, 1, MAX_PROPOSALS, "Proposals that go on to the final vote.")
    reject_cap: float = number(
        REJECT_CAP, 0, 100, "Rejects count up to this many times a proposal's supports."
    )
    hints: Literal["bounded", "all"] = Field(
        "bounded",
        description="Whether the estimate bounds one citizen's hints, or reads all, as older rounds do.",
    )
    off_topic_match: float = number(PAPER_WEIGHTS.off_topic, 0, 1, "The match of an off-topic proposal.")
    boost_weight: float = number(PAPER_WEIGHTS.boost, 0, 100, "The boost under the floor (b).")
    reject_weight: float = number(PAPER_WEIGHTS.reject, 0, 100, "The largest reject penalty (w_r).")
    floor_min: float = number(3.0, 0, 10_000, "The feed's floor is never below this many views.")
    attack: Attack | None = Field(None, description="An attempt to game the round.")

    @field_validator("feed")
    @classmethod
    def _feed_is_known(cls, name: str) -> str:
        if name not in rules():
            raise ValueError(f"must be one of {', '.join(rules())}, or be registered through FAIRFEED_RULES")
        return name

    @model_validator(mode="after")
    def _estimate_has_draws(self) -> Self:
        if self.shortlist == "estimated" and not find(self.feed).draws_cards:
            raise ValueError(
                f"shortlist estimated rests on cards drawn by lot, and the feed {self.feed} draws none. "
                'Set feed = "fairfeed_jury"'
            )
        return self
