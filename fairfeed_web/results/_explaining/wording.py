"""A comparison in everyday words."""

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from fairfeed_web.results._explaining.comparing import EXPECTATIONS, Cause, Comparison, Side, refusals

CAUSES = {
    Cause.UNSUPPORTED: gettext_lazy("A proposal that nobody supported cannot be on the shortlist."),
    Cause.ROOM: gettext_lazy("The shortlist had room for every proposal that somebody supported."),
    Cause.SUPPORTS: gettext_lazy(
        "The number of supports decided: %(own)s for this proposal, %(other)s for the other."
    ),
    Cause.REFUSALS: gettext_lazy(
        "The answers of all who saw them decided. People who saw it and did not support it: "
        "%(own)s for this proposal, %(other)s for the other."
    ),
    Cause.REJECTS: gettext_lazy(
        "Rejects decided. Points that they took away: %(own)s from this proposal, %(other)s from the other."
    ),
    Cause.POSITIONS: gettext_lazy("The share alone did not decide."),
    Cause.ESTIMATE: gettext_lazy("What decided is how many would have supported each if all had seen it."),
    Cause.HAIR: gettext_lazy("Less than a tenth of a point lies between the two."),
    Cause.TIE_SUPPORTS: gettext_lazy(
        "The points are equal, so supports decided: %(own)s for this proposal, %(other)s for the other."
    ),
    Cause.TIE_LOT: gettext_lazy("Points and supports are equal, so a lot decided."),
}


def figure(number: float, decimals: int = -2) -> str:
    return floatformat(number, f"{decimals}g")


def told_apart(numbers: list[float], decimals: int = 0) -> list[str]:
    """With as few decimals as keep different numbers different."""
    for places in (decimals, *range(abs(decimals) + 1, 7)):
        shown = [figure(number, places) for number in numbers]
        if len(set(shown)) == len(set(numbers)):
            return shown
    return [figure(number, decimals) for number in numbers]


def counts(comparison: Comparison) -> str:
    return f"{_own_counts(comparison)} {_rival_counts(comparison)}".strip()


def cause(comparison: Comparison) -> str:
    own, rival = comparison.own, comparison.rival or comparison.own
    if comparison.cause is Cause.SHARE:
        if own.place.shortlisted:
            return _("This proposal won over a larger share of people, so it is ahead.")
        return _("This proposal won over a smaller share of people, so it is behind.")
    if comparison.cause in EXPECTATIONS:
        if own.place.shortlisted:
            return _("It is ahead because we expect more support for it from people who never saw it.")
        return _("It is behind because we expect less support for it from people who never saw it.")
    if comparison.cause is Cause.SEEN_BY_ALL:
        if own.place.shortlisted:
            return _(
                "Everybody saw the other proposal. This one is ahead with the support that we expect "
                "from those who never saw it."
            )
        return _(
            "Everybody saw this proposal. The other is ahead with the support that we expect "
            "from those who never saw it."
        )

    def deciding(side: Side) -> str:
        numbers = {Cause.REJECTS: side.lost, Cause.REFUSALS: refusals(side.place)}
        return figure(numbers.get(comparison.cause, side.place.supports))

    return str(CAUSES[comparison.cause]) % {"own": deciding(own), "other": deciding(rival)}


def what_else(comparison: Comparison) -> str:
    """Where the share did not decide, and no other count did."""
    if comparison.cause is Cause.POSITIONS:
        return _(
            "Support comes more easily early in a feed and from people with matching interests, "
            "and a few answers can be luck. Allowing for that settled the order."
        )
    own, rival = comparison.own, comparison.rival
    if rival is None or comparison.cause not in EXPECTATIONS:
        return ""
    if comparison.cause is Cause.HINTS:
        doubt = _("A few answers can be luck, so we also look at other cards and the link.")
    else:
        doubt = _("The lot picked too few people to go by, so we also look at other cards and the link.")
    if not (own.place.feed_views and rival.place.feed_views):
        return doubt
    in_feeds = _(
        "In all feeds, %(own)s of %(views)s supported this proposal, and %(other)s of %(others)s the other."
    )
    numbers = {
        "own": own.place.feed_supports,
        "views": own.place.feed_views,
        "other": rival.place.feed_supports,
        "others": rival.place.feed_views,
    }
    return f"{doubt} {in_feeds % {name: figure(number) for name, number in numbers.items()}}"


def despite_supports(comparison: Comparison) -> str:
    """For a loser with more supports than a winner, where neither rejects nor a tie are the answer."""
    own, rival = comparison.own.place, comparison.rival and comparison.rival.place
    if not rival or own.shortlisted or own.supports <= rival.supports or comparison.cause is Cause.REJECTS:
        return ""
    numbers = {"own": own.supports, "other": rival.supports, "linked": own.supports - own.feed_supports}
    parts = [_("It has more supports than the last on the shortlist: %(own)s against %(other)s.")]
    if numbers["linked"]:
        parts.append(_("Of its supports, %(linked)s came through its link or the search."))
    if comparison.rule == "adjusted":
        parts.append(_("Only answers in the feed count here, so that being seen more often does not win."))
    elif comparison.own.unasked > 0 and comparison.cause not in EXPECTATIONS:
        parts.append(_("Each counts once. But they do not show what the many who never saw it would say."))
    return " ".join(parts) % {name: figure(number) for name, number in numbers.items()}


def _numbers(side: Side) -> dict[str, str]:
    return {"supports": figure(side.share.supports), "views": figure(side.share.views)}


def _own_counts(comparison: Comparison) -> str:
    views = comparison.own.share.views
    if comparison.among == "drawn":
        nobody = _("Nobody was shown it by lot.")
        some = ngettext(
            "It was shown by lot to %(views)s person, and %(supports)s supported it.",
            "It was shown by lot to %(views)s people, and %(supports)s of them supported it.",
            views,
        )
    elif comparison.among == "feed":
        nobody = _("Nobody saw it in their feed.")
        some = ngettext(
            "%(views)s person saw it in their feed, and %(supports)s supported it.",
            "%(views)s people saw it in their feed, and %(supports)s of them supported it.",
            views,
        )
    else:
        nobody = _("Nobody saw it.")
        some = ngettext(
            "%(views)s person saw it, and %(supports)s supported it.",
            "%(views)s people saw it, and %(supports)s of them supported it.",
            views,
        )
    return some % _numbers(comparison.own) if views else nobody


def _rival_counts(comparison: Comparison) -> str:
    if (rival := comparison.rival) is None:
        return ""
    if comparison.among == "drawn":
        nobody = _("%(rival)s was not shown to anybody by lot.")
        some = _("%(rival)s was supported by %(supports)s of the %(views)s who were shown it by lot.")
    elif comparison.among == "feed":
        nobody = _("%(rival)s was not seen in anybody’s feed.")
        some = _("%(rival)s was supported by %(supports)s of the %(views)s who saw it in their feed.")
    else:
        nobody = _("%(rival)s was not seen by anybody.")
        some = _("%(rival)s was supported by %(supports)s of the %(views)s who saw it.")
    if rival.place.shortlisted:
        name = _("The last proposal on the shortlist")
    else:
        name = _("The first proposal that missed the shortlist")
    return (some if rival.share.views else nobody) % {"rival": name, **_numbers(rival)}
