"""The final vote as a stage of a round, and the words for its lines of the public record."""

from django.utils.translation import gettext_lazy as _

from fairfeed_web.rounds.models import Stage
from fairfeed_web.voting import _readiness
from fairfeed_web.voting.models import Rule, Status

RULES_CHANGED = "rules_changed"
COST_CHANGED = "cost_changed"
PAPER_ENTERED = "paper_entered"
PAPER_UNDONE = "paper_undone"
PAPER_ENDED = "paper_ended"
SEALED = "sealed"
PUBLISHING = "publishing"
STATUS = "news"  # not "status", which `words` has as a label
NOTE_REMOVED = "note_removed"

VOTE = Stage(
    _readiness.NAME,
    70,
    _("Final vote"),
    prepare=_readiness.prepare,
    waits_for=_readiness.waits_for,
    words={
        RULES_CHANGED: _("The rules of the final vote were changed"),
        COST_CHANGED: _("A cost on the ballot was changed"),
        PAPER_ENTERED: _("Paper ballots were entered"),
        f"{PAPER_ENTERED}.reason": _("How staff kept people from voting twice"),
        PAPER_UNDONE: _("Paper ballots were taken out again"),
        PAPER_ENDED: _("The entry of paper ballots has ended"),
        SEALED: _("The result of the final vote was sealed"),
        PUBLISHING: _("The publication of the ballots was changed"),
        STATUS: _("News of a funded project"),
        NOTE_REMOVED: _("A note on a funded project was removed"),
        "rule": _("Counting rule"),
        "least": _("Fewest choices"),
        "most": _("Most choices"),
        "threshold": _("Votes that a project needs"),
        "comparison": _("Comparison with “Most votes first”"),
        "publishes_ballots": _("Ballots are published"),
        "status": _("Status"),
        **{f"rule={rule.value}": rule.label for rule in Rule},
        **{f"status={status.value}": status.label for status in Status},
    },
).register()
