"""The texts that a new study starts with, in the active language. The items are ours, not a validated scale."""

from django.utils.translation import gettext as _

from fairfeed_web.studies.models import Kind, Question


def consent_text() -> str:
    paragraphs = [
        _("Researchers want to learn which way of showing proposals works best. It takes five minutes more."),
        _(
            "If you agree, you get one of several versions of the feed, chosen by chance. We ask whether a few "
            "proposals interest you, and some questions at the end. Your ratings count like everybody else’s."
        ),
        _(
            "The researchers get your interests, ratings and answers under a random number, without your name or code."
        ),
        _(
            "Taking part is voluntary. You can withdraw on the page “The study”, which deletes your study data."
        ),
    ]
    return "\n\n".join(paragraphs)


def questions() -> list[Question]:
    statements = {
        "trust_fair": _("The order of the proposals was fair."),
        "trust_result": _("I trust a result that comes about in this way."),
        "agency_control": _("I could influence which proposals I saw."),
        "agency_voice": _("I could express what I think of the proposals."),
        "understanding_feed": _("I understood why I was shown these proposals."),
        "understanding_rejects": _("I understood when I could reject a proposal."),
    }
    ends = {"lowest": _("Strongly disagree"), "highest": _("Strongly agree")}
    items = [Question(key=key, text=text, **ends) for key, text in statements.items()]
    items.append(Question(key="comment", text=_("What should we do differently?"), kind=Kind.TEXT))
    for number, item in enumerate(items, 1):
        item.order = 10 * number
    return items
