"""The stage in which a round takes ideas, and what staff can set for it."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.ideas.models import Setup
from fairfeed_web.rounds import log, record, stages
from fairfeed_web.rounds.models import Round, Stage

IDEAS = Stage(
    "ideas",
    30,
    _("Ideas"),
    words={
        "declined": _("Ideas were declined"),
        "hidden": _("A declined idea was taken off the public list"),
        "reconsidered": _("An idea went back to review"),
        "limit": _("The limit for ideas was changed"),
        "per_citizen": _("Ideas for each person"),
    },
).register()
SETTINGS = ("per_citizen", "districts", "reasons")


def set_up(round: Round, *, by: str, **values: Any) -> Setup:
    """Changes those of the `SETTINGS` that are given. A round that lacks the stage gets it, with no times."""
    with record.changing(round) as changes:
        if changes.round.purged_at or changes.round.archived_at:
            raise Refusal(say("The round is purged or archived, so its stages stay as they are."))
        setup, _is_new = Setup.objects.get_or_create(window=stages.add(round, IDEAS, by=by))
        changed = [name for name in SETTINGS if name in values and values[name] != getattr(setup, name)]
        if "per_citizen" in changed:
            before, after = {"per_citizen": setup.per_citizen}, {"per_citizen": values["per_citizen"]}
            changes.note("limit", stage=IDEAS.name, before=before, after=after)
        for name in changed:
            setattr(setup, name, values[name])
        if changed:
            setup.save()
            log.record(round, by, f"Changed the settings for ideas: {', '.join(changed).replace('_', ' ')}.")
    return setup
