from django import template

from fairfeed_web.feed import presenting
from fairfeed_web.feed.models import Reason, Value
from fairfeed_web.rounds.models import Proposal, Topic

register = template.Library()

LOOKS = 10  # in cards.css


@register.filter
def look(topic: Topic) -> int:
    """A round's topics are numbered in a row, so up to ten of them all look different."""
    return topic.pk % LOOKS


@register.simple_tag
def rating_values() -> list[Value]:
    return list(Value)


@register.simple_tag
def reject_reasons() -> list[Reason]:
    return list(Reason)


register.simple_tag(presenting.offered_reject)
register.simple_tag(presenting.count_of)
register.simple_tag(presenting.describe)


@register.simple_tag(takes_context=True)
def refusal_for(context: template.Context, proposal: Proposal) -> str:
    """Why her last rating of this proposal was refused. Without a script it arrives as a tagged message."""
    return next((str(m) for m in context.get("messages") or [] if m.extra_tags == f"p{proposal.pk}"), "")
