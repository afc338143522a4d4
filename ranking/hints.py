"""What one citizen can say through the hints of the estimate. Her supports count once each, hint or not.

A hint speaks for people who never saw a proposal, so she must not be able to pick many for herself.
"""

from typing import NamedTuple


class Conduct(NamedTuple):
    """What she had done when a batch of cards was dealt."""

    has_only_topics: bool  # every signal of hers is a whole topic, and she has taken no card away from one
    has_changed_signals: bool
    by_link: int  # her ratings outside the feed. Each takes a proposal out of the cards that she can get


def is_unsteered(conduct: Conduct) -> bool:
    """Whether her lot picks her cards from whole topics, and not she."""
    return conduct.has_only_topics and not conduct.has_changed_signals and conduct.by_link <= 1


def card_is_hint(position: int, conduct: Conduct) -> bool:
    """For a card that was not drawn. `ranking.estimated` then reads only her first fifteen."""
    return position == 0 or is_unsteered(conduct)


def link_is_hint(earlier_ratings: int) -> bool:
    """Only the proposal that brought her is."""
    return earlier_ratings == 0
