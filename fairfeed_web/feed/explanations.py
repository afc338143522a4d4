"""Why a card is where it is, in plain words. Every sentence follows from what was stored with the card."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fairfeed_web.core.wording.text import isolated
from fairfeed_web.feed.models import Card
from onboarding.builtin import without_wording
from ranking.feeds import AnyRule, FeedRule, draws_cards

BASELINES: dict[AnyRule, object] = {
    FeedRule.RANDOM: gettext_lazy("Proposals are shown in random order."),
    FeedRule.NEWEST: gettext_lazy("The newest proposals are shown first."),
    FeedRule.MOST_COMMENTED: gettext_lazy("Proposals with the most comments are shown first."),
    FeedRule.MOST_VOTED: gettext_lazy("Proposals with the most support are shown first."),
}


def reasons(card: Card, rule: AnyRule) -> list[str]:
    """All of them, as the API gives them."""
    is_held_back = (
        card.penalty
        and isinstance(rule, FeedRule)
        and not (rule in BASELINES or card.drawn or card.avoid or card.reserved or card.leading)
    )
    return face(card, rule) + (
        [_("It comes later because it has been rejected by others.")] if is_held_back else []
    )


def face(card: Card, rule: AnyRule) -> list[str]:
    """What the card itself says. How others rated it would steer her, so that stays behind the numbers."""
    if rule in BASELINES:
        return [str(BASELINES[rule])]
    if card.drawn:
        sentences = [_("This was drawn by lot, so that every idea gets a fair hearing.")]
        if card.avoid:
            sentences.append(
                _("The lot does not know that you would avoid “%(phrase)s”.")
                % {"phrase": _quotable(card.avoid)}
            )
        return sentences
    if card.avoid:
        return [
            _("You would avoid “%(phrase)s”, so this comes after all others.")
            % {"phrase": _quotable(card.avoid)}
        ]

    if not isinstance(rule, FeedRule):  # nothing is known of why it put the card here
        matches = (
            [_("Matches “%(phrase)s”.") % {"phrase": _quotable(card.want)}]
            if card.want and not card.remedy
            else []
        )
        if card.leading and matches:
            return matches
        return [*matches, _("This round’s own rule put it here.")]
    if card.reserved and not (card.signal or card.related):
        return [_("Few people have seen this yet, so it is shown whatever your interests.")]

    sentences = []
    if card.remedy:
        sentences.append(
            _("You would avoid “%(phrase)s”, and this seems to reduce it.") % {"phrase": _quotable(card.want)}
        )
    elif card.want:
        sentences.append(_("Matches “%(phrase)s”.") % {"phrase": _quotable(card.want)})
    elif card.related:
        sentences.append(_("Close to your wish “%(phrase)s”.") % {"phrase": _quotable(card.related)})
    elif card.faint:
        sentences.append(_("Few proposals fit your words, so here is another."))
    if card.lifted:
        sentences.append(_("Few people have seen this yet."))
    if not sentences:  # a card does not know whether she named any interests, so these hold either way
        sentences.append(
            _(
                "Shown to give you a mix of proposals."
            )  # a card that is truly drawn must not be mistaken for it
            if draws_cards(rule)
            else _("Picked at random, to give you a mix of proposals.")
        )
    return sentences


def lead(card: Card) -> str:
    """The answer to “Why am I seeing this?”, before any number."""
    if card.avoid:
        return _("Nothing is hidden from you. What you would avoid just waits until the end.")
    if card.reserved:
        return _("Some places in your feed are kept for the least-seen proposals, and this is one of them.")
    if card.faint:
        return _("Few proposals are about what you asked for, so the nearest of the others come next.")
    if card.related:
        return _("It is not quite what you asked for, but it is close, and such proposals are moved up.")
    if card.leading:
        return _("It is one of the best answers to what you asked for, and those come first.")
    if card.phrase and card.lifted:
        return _("It fits what you asked for, and it was moved up because few people have seen it.")
    if card.phrase:
        return _("It fits what you asked for, and such proposals are moved up.")
    if card.lifted:
        return _("It was moved up because few people have seen it, and every idea should get a fair chance.")
    return _("No wish moved it up. Such proposals are shuffled for you, so that each gets its turn.")


def _quotable(phrase: str) -> str:
    """A chip such as "a fix for “library was open”" gives just her words, since the sentence quotes them again."""
    return isolated(without_wording(phrase) if phrase.endswith(("”", "“", "»")) else phrase)
