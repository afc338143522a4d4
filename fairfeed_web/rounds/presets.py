"""The three pairs of rules that a city chooses among. docs/policies.md has the measurements."""

from typing import NamedTuple

from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.rounds.models import Round, Rule, ShortlistRule


class Preset(NamedTuple):
    label: str
    feed_rule: Rule
    shortlist_rule: ShortlistRule
    trade_off: str
    how: str = ""


RECOMMENDED = "jury"  # what the admin offers for a new round
PRESETS = {
    "jury": Preset(
        say_lazy("The jury (recommended, with voter codes or the city's sign-in)"),
        Rule.FAIRFEED_JURY,
        ShortlistRule.ESTIMATED,
        say_lazy(
            "It comes twice as close to what everybody would choose, and seating a weak proposal "
            "typically takes over 200 people. But it is an estimate, it needs a good turnout, and "
            "one voter in a hundred, acting together, can still push two of the ten best off the shortlist."
        ),
        say_lazy(
            "Citizens see first what fits their interests, and every third proposal is drawn by lot. "
            "From those, FairFeed estimates how many would support each proposal if all had seen it."
        ),
    ),
    "floor": Preset(
        say_lazy("Every proposal gets seen (the floor rule)"),
        Rule.FAIRFEED_FLOOR,
        ShortlistRule.NET,
        say_lazy(
            "Every proposal is seen and the count can be checked by hand, but it favours authors "
            "who campaign, and about ten people can replace half the shortlist."
        ),
        say_lazy(
            "Citizens see first what fits their interests, and what few others have seen. "
            "The count is supports minus rejects, up to a limit."
        ),
    ),
    "paper": Preset(
        say_lazy("Interests first (not for a binding round)"),
        Rule.FAIRFEED,
        ShortlistRule.NET,
        say_lazy(
            "It draws the most supports, but leaves one proposal in fourteen hardly seen, and one "
            "or two people can replace half the shortlist."
        ),
        say_lazy(
            "The rule as researchers first published it. Citizens see first what fits their interests, "
            "and rejected proposals move back. The count is supports minus rejects, "
            "up to a limit."
        ),
    ),
}


def preset_of(round: Round) -> str:
    """Empty for any other pair."""
    rules = round.feed_rule, round.shortlist_rule
    return next(
        (name for name, preset in PRESETS.items() if (preset.feed_rule, preset.shortlist_rule) == rules), ""
    )
