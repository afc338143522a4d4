"""What each rule gains and costs, where staff choose it. docs/policies.md has the measurements."""

from django import forms
from django.db.models import TextChoices
from django.utils.functional import keep_lazy
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.rounds.admin import _wording
from fairfeed_web.rounds.models import Rule, ShortlistRule
from fairfeed_web.rounds.presets import PRESETS

TRADE_OFFS: dict[TextChoices, str] = {
    Rule.FAIRFEED: say_lazy(
        "The rule as researchers first published it. It draws the most supports, but leaves about one proposal in "
        "twelve hardly seen, and three people can bury a good one."
    ),
    Rule.FAIRFEED_FLOOR: say_lazy(
        "What few have seen comes first. Every proposal is seen, and burying one takes dozens of people, for 8%% fewer "
        "supports and a slightly weaker shortlist."
    ),
    Rule.FAIRFEED_JURY: say_lazy(
        "As with a floor, and every third proposal is drawn by lot. “Estimated support” needs it."
    ),
    Rule.RANDOM: say_lazy("Every proposal is seen, but citizens find half as many to support."),
    Rule.NEWEST: say_lazy("Familiar, but nine proposals in ten are hardly seen."),
    Rule.MOST_COMMENTED: say_lazy("Rewards controversy, and nine proposals in ten are hardly seen."),
    Rule.MOST_VOTED: say_lazy("Early favourites stay on top, and nine proposals in ten are hardly seen."),
    ShortlistRule.NET: say_lazy(
        "Supports minus rejects, up to a limit. It counts every supporter and can be checked by hand, "
        "but favours authors with a large following."
    ),
    ShortlistRule.ADJUSTED: say_lazy(
        "Supports for each view in the feed. It finds better proposals, but ignores the "
        "supporters whom an author brings, counts a reject as a neutral, is an estimate that "
        "needs thousands of citizens, and can be swayed by half to two thirds as many false "
        "identities. It must be chosen before opening."
    ),
    ShortlistRule.ESTIMATED: say_lazy(
        "How many would have supported it had everybody seen it, from the cards drawn by lot. "
        "It must be chosen before opening."
    ),
}


def preset_field() -> forms.ChoiceField:
    choices = [
        (name, _option(preset.label, preset.how, preset.trade_off)) for name, preset in PRESETS.items()
    ]
    choices.append(
        ("", _option(say_lazy("My own combination"), say_lazy("As chosen below, under “Advanced rules”.")))
    )
    widget = forms.RadioSelect({"class": "trade-offs"})
    hint = say_lazy("The figures are from a simulation of 459 proposals and 7,134 citizens.")
    return forms.ChoiceField(
        label=say_lazy("How proposals are shown and counted"),
        choices=choices,
        required=False,
        widget=widget,
        help_text=hint,
    )


@keep_lazy(SafeString)
def _option(label: object, *lines: str) -> str:
    text = format_html_join("", "<span>{}</span> ", ([line] for line in lines))
    return format_html("<span><strong>{}</strong> {}</span>", label, text)


def rule_field(
    rules: type[TextChoices], hint: str = "", own: dict[str, str] | None = None
) -> forms.ChoiceField:
    choices = [(rule.value, _option(rule.label, TRADE_OFFS[rule])) for rule in rules]
    choices += [(name, _option(name, text)) for name, text in (own or {}).items()]
    widget = forms.RadioSelect({"class": "trade-offs"})
    label = _wording.LABELS["feed_rule" if rules is Rule else "shortlist_rule"]
    return forms.ChoiceField(
        label=label, choices=choices, initial=rules.values[0], widget=widget, help_text=hint
    )
