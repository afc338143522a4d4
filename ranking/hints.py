"""What one citizen can say through the hints of the estimate. Her supports count once each, hint or not.

A hint speaks for people who never saw a proposal, so she must not be able to bring up many for herself.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

WIDE = 20  # proposals: twice the ordinary cards that can be hints


class Conduct(NamedTuple):
    """What she had done when a batch of cards was dealt."""

    has_only_topics: bool  # every signal of hers is a whole topic, and she has taken no card away from one
    has_changed_signals: bool
    by_link: int  # her ratings outside the feed. Each takes a proposal out of the cards that she can get
    has_wide_choice: bool  # see `is_wide`


def choice_among(wants: Sequence[Collection[int]], avoided: set[int], proposals: int) -> int:
    """The proposals that her avoids leave of her narrowest want, or of all if she has none."""
    return min((len(set(want) - avoided) for want in wants), default=proposals - len(avoided))


def is_wide(choice: int, proposals: int) -> bool:
    """A tenth of a small round is enough, since its topics are small and its juries large."""
    return choice >= min(WIDE, proposals / 10)


def is_unsteered(conduct: Conduct) -> bool:
    """Whether her lot picks her cards, and not she."""
    is_open = conduct.has_only_topics and conduct.has_wide_choice
    return is_open and not conduct.has_changed_signals and conduct.by_link <= 1


def card_is_hint(position: int, conduct: Conduct) -> bool:
    """For a card that was not drawn. `ranking.estimated` then reads only her first fifteen."""
    return position == 0 or is_unsteered(conduct)


def link_is_hint(earlier_ratings: int) -> bool:
    """A rating outside the feed is one only if it is her first of all, as that of the proposal that brought her is."""
    return earlier_ratings == 0
