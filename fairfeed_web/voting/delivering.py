"""After the seal: how far each funded project has come, in public."""

from collections.abc import Mapping
from typing import Any

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import stage
from fairfeed_web.voting.models import MAX_NOTE, Project, Status, Update, Verdict
from fairfeed_web.voting.stage import VOTE


def report(round: Round, proposal_id: int, status: str, note: str = "", *, by: str) -> Update:
    """Set a funded project's status, add a dated note, or both. An empty `status` keeps the one it has."""
    if status and status not in Status.values:
        raise Refusal(say("There is no such status."))
    if len(note := one_line(note)) > MAX_NOTE:
        raise Refusal(say("A note can have at most %(limit)s characters.", limit=grouped(MAX_NOTE)))
    with record.changing(round) as changes:
        funded = Project.objects.filter(vote__round=round, verdict=Verdict.FUNDED)
        if (project := funded.filter(pk=proposal_id).first()) is None:
            raise Refusal(say("Only a project that has won the final vote has a status."))
        was, last = project.status, project.updates.first()
        status = status or was
        if status == was and note in ("", last and last.note):
            raise Refusal(say("Nothing changed: choose another status, or write a new note."))
        if status == Status.DROPPED and not note:
            raise Refusal(say("Say in a note why the project is dropped."))
        project.status = status
        project.save(update_fields=["status"])
        moved: dict[str, Any] = (
            {"before": {"status": was}, "after": {"status": status}} if status != was else {}
        )
        number = project.proposal.external_id
        changes.note(stage.STATUS, stage=VOTE.name, proposal_id=proposal_id, external_id=number, **moved)
        log.record(round, by, f"Reported project {number} as “{status}”.")
        return project.updates.create(status=status, note=note)


def report_all(round: Round, news: Mapping[int, tuple[str, str]], *, by: str) -> None:
    """A status and a note for each proposal id: all of them, or none."""
    if not news:
        raise Refusal(say("Nothing changed: choose another status, or write a new note."))
    with record.changing(round):
        for pk, (status, note) in news.items():
            try:
                report(round, pk, status, note, by=by)
            except Refusal as refusal:
                number = round.proposals.filter(pk=pk).values_list("external_id", flat=True).first() or "?"
                text = say("Nothing was published. Project %(number)s: %(why)s", number=number, why=refusal)
                raise Refusal(text) from refusal


def remove_note(round: Round, update_id: int, *, by: str) -> None:
    """For a mistake, or personal data. The date and the status stay, and the record says that it happened."""
    with record.changing(round) as changes:
        noted = Update.objects.filter(project__vote__round=round, pk=update_id).exclude(note="")
        if (update := noted.first()) is None:
            raise Refusal(say("There is no such note, or it has been removed already."))
        noted.update(note="")
        number = update.project.proposal.external_id
        changes.note(
            stage.NOTE_REMOVED,
            say("The note is deleted for good, and the public record says that one was."),
            stage=VOTE.name,
            proposal_id=update.project_id,
            external_id=number,
        )
        log.record(round, by, f"Removed a note on project {number}.")
