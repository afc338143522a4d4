"""Storing a file's proposals in a round: all or nothing, and safe to repeat."""

from contextlib import nullcontext, suppress

from django.core.exceptions import ValidationError
from django.utils import timezone

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import english, say, say_counted
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.imports._merging import storing
from fairfeed_web.imports._merging.base import COPIED as COPIED
from fairfeed_web.imports._merging.base import Tag as Tag
from fairfeed_web.imports._merging.plan import Choices, Outcome, Plan
from fairfeed_web.imports._merging.planning import Progress, plan_import
from fairfeed_web.imports.files import ProposalFile
from fairfeed_web.rounds import feed_rules, log, record
from fairfeed_web.rounds.models import Change, Kind, LastImport, Phase, Round
from fairfeed_web.rounds.models.round import validate_currency, validate_language
from fairfeed_web.rounds.record import consequences, states
from fairfeed_web.rounds.record._passages import Passages

BATCH = 500
NO_CHOICES = Choices()


class Unsure(Refusal):
    """Nothing is imported until staff say which proposals some rows of the `plan` are."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(
            say_counted(
                "%(count)s row may be a proposal that the round has already. Say whether it is.",
                "%(count)s rows may be proposals that the round has already. Say whether they are.",
                len(plan.unanswered),
            )
        )
        self.plan = plan


def prepare_round(
    slug: str, file: ProposalFile | None, *, open_now: bool = False, save: bool = True, **settings: str | None
) -> Round:
    """The round to import into, created from what the file says of itself if it is new."""
    rounds = Round.objects.real().at(slug)
    round = (rounds.select_for_update(no_key=True) if save else rounds).first() or Round(
        slug=slug,
        title=((file and file.title) or slug.replace("-", " ").replace("_", " ").title())[:200],
        language=(file and file.language) or "en",
        currency=(file and file.currency) or "",
    )
    changes = []
    for name, value in settings.items():
        if value is not None and value != getattr(round, name):
            changes.append(f"{name.replace('_', ' ')}: “{getattr(round, name)}” → “{value}”")
            setattr(round, name, value)
    if opening := open_now and round.phase == Phase.DRAFT:
        round.opens_at = timezone.now()
    try:
        round.full_clean()
    except ValidationError as error:
        problems = [f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items()]
        raise Refusal(" ".join(problems).replace("__all__: ", "")) from error
    if opening and (problem := feed_rules.problem_with(round.feed_rule)):
        raise Refusal(problem)
    if not save:
        return round
    is_new = round.pk is None
    with nullcontext() if is_new else record.changing(round):
        round.save()
    if is_new or changes:
        log.record(
            round, log.COMMAND_LINE, "\n".join([f"{'Added' if is_new else 'Changed'} the round.", *changes])
        )
    if opening:
        log.record(round, log.COMMAND_LINE, "Opened the round.")
    return round


def adopt_settings(round: Round, file: ProposalFile, language: str | None = None) -> dict[str, str]:
    adopted = settings_to_adopt(round, file, language)
    for name, value in adopted.items():
        setattr(round, name, value)
    with record.changing(round):
        round.save(update_fields=list(adopted))
    return adopted


def settings_to_adopt(round: Round, file: ProposalFile, language: str | None = None) -> dict[str, str]:
    """A round without proposals takes its first file's language and currency, unless staff have set them."""
    adopted: dict[str, str] = {}
    if round.proposals.exists():
        return adopted
    found = [
        ("language", language or (round.language == "en" and file.language), validate_language),
        ("currency", round.currency or file.currency, validate_currency),
    ]
    for name, value, validate in found:
        if value and value != getattr(round, name):
            with suppress(ValidationError):
                validate(value)
                adopted[name] = value
    return adopted


def require_unclosed(round: Round) -> None:
    if round.phase == Phase.CLOSED:
        raise Refusal(
            say("The round '%(slug)s' has closed. An import could change its result.", slug=round.slug)
        )


def import_file(
    round: Round,
    file: ProposalFile,
    name: str,
    *,
    by: str,
    progress: Progress = iter,
    replaced: dict[str, str] | None = None,
    choices: Choices = NO_CHOICES,
) -> Outcome:
    """An import by staff, which the round's log records and which can be undone, with the settings it `replaced`."""
    with record.changing(round):
        plan = _import(round, file, progress, choices, by)
        name = Passages.of(round).mask(one_line(name))
        with english():
            log.record(round, by, f"Imported “{name}”: {plan.outcome}.")
        if plan.added or plan.updated:
            undo = {
                "name": name,
                "added": [proposal.pk for proposal in plan.added],
                "new_topics": [topic.pk for topic in plan.new_topics],
                "previous": plan.previous,
                "settings": replaced or {},
            }
            LastImport.objects.update_or_create(round=round, defaults=undo)
    return plan.outcome


def import_proposals(
    round: Round, file: ProposalFile, progress: Progress = iter, *, choices: Choices = NO_CHOICES
) -> Outcome:
    """Add the file's new proposals and update the known ones. Ratings are never touched."""
    return _import(round, file, progress, choices, log.COMMAND_LINE).outcome


def foresee(round: Round, file: ProposalFile, choices: Choices = NO_CHOICES) -> Outcome:
    """What `import_proposals` would report."""
    return preview(round, file, choices).outcome


def preview(round: Round, file: ProposalFile, choices: Choices = NO_CHOICES) -> Plan:
    """It only reads, so citizens need not wait for it."""
    require_unclosed(round)
    plan, changes = plan_import(round, file, choices), []
    ratings = consequences.ratings_by_proposal(round) if plan.updated else {}
    for pk, lost in plan.previous.items():
        if count := ratings.get(pk):
            before = {name: "" for name in lost if name in states.TEXT}
            changes.append(Change(kind=Kind.REWRITTEN, proposal_id=pk, count=count, before=before))
            if "eligible" in lost:
                kind = Kind.WITHDRAWN if lost["eligible"] else Kind.RESTORED
                changes.append(Change(kind=kind, proposal_id=pk, count=count))
    plan.outcome.consequences = consequences.of(round, changes) if changes else []
    return plan


def _import(round: Round, file: ProposalFile, progress: Progress, choices: Choices, by: str) -> Plan:
    with record.changing(round) as changes:
        require_unclosed(changes.round)
        plan = plan_import(changes.round, file, choices, progress)
        if plan.unanswered:
            raise Unsure(plan)
        changes.watch(plan.previous)
        storing.store(changes.round, plan, reason=choices.reason, by=by)
    round.refresh_from_db(fields=["revision"])
    return plan
