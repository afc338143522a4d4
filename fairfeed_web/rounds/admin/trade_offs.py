"""What each rule gains and costs, where staff choose it. docs/policies.md has the measurements."""

from django import forms
from django.db.models import TextChoices
from django.utils.html import format_html

from fairfeed_web.rounds.models import Rule, ShortlistRule

TRADE_OFFS: dict[TextChoices, str] = {
    Rule.FAIRFEED: "The published rule. It draws the most supports, but leaves about one proposal in twelve hardly "
    "seen, and three people can bury a good one.",
    Rule.FAIRFEED_FLOOR: "Every proposal is seen, and burying one takes dozens of people, for 8% fewer supports and a "
    "slightly weaker net shortlist.",
    Rule.RANDOM: "Every proposal is seen, but citizens find half as many to support.",
    Rule.NEWEST: "Familiar, but nine proposals in ten are hardly seen.",
    Rule.MOST_COMMENTED: "Rewards controversy, and nine proposals in ten are hardly seen.",
    Rule.MOST_VOTED: "Early favourites stay on top, and nine proposals in ten are hardly seen.",
    ShortlistRule.NET: "Counts every supporter and can be checked by hand, but favours authors with a large following.",
    ShortlistRule.ADJUSTED: "Supports for each view in the feed. It finds better proposals, but ignores the supporters "
    "whom an author brings, counts a reject as a neutral, is an estimate that needs thousands of citizens, and can "
    "be swayed by half to two thirds as many false identities. It must be chosen before opening.",
}


def rule_field(rules: type[TextChoices], hint: str = "") -> forms.ChoiceField:
    choices = [
        (rule.value, format_html("<span><strong>{}.</strong> {}</span>", rule.label, TRADE_OFFS[rule]))
        for rule in rules
    ]
    widget = forms.RadioSelect({"class": "trade-offs"})
    return forms.ChoiceField(choices=choices, initial=rules.values[0], widget=widget, help_text=hint)
