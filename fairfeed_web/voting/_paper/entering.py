"""Entering a spreadsheet of paper ballots, whole or not at all, and taking it out again.

Whether one yields to its code's online ballot is decided at the count, so no preview tells who has voted.
"""

from collections import Counter, defaultdict

from django.utils import timezone
from django.utils.crypto import salted_hmac

from fairfeed_web.citizens import codes
from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.record.changing import BATCH
from fairfeed_web.voting import casting, stage
from fairfeed_web.voting._paper import reading
from fairfeed_web.voting.models import Ballot, PaperBatch, Step, Vote
from fairfeed_web.voting.setting_up import vote_of
from fairfeed_web.voting.stage import VOTE


def takes_paper(vote: Vote) -> bool:
    return vote.step in (Step.OPEN, Step.PAPER)


def preview(round: Round, data: bytes) -> reading.Sheet:
    """The ballots as read, and whatever is wrong with single rows. Nothing is written."""
    vote = _taking_paper(round)
    sheet = reading.read(data, _ids(vote))
    if vote.paper_batches.filter(digest=_digest(data)).exists():
        raise Refusal(say("This very file has been entered already."))
    _check_choices(vote, sheet)
    _check_codes(vote, sheet)
    sheet.problems = dict(sorted(sheet.problems.items()))
    return sheet


def repeated(vote: Vote, sheet: reading.Sheet) -> list[PaperBatch]:
    """The earlier files whose ballots without a code all stand in this one too, as when rows were added to them.

    Other people may have made the same choices, so staff have the last word.
    """
    typed = Counter(Ballot.pack(row.chosen) for row in sheet.rows if not row.code)
    earlier: dict[int, Counter[str]] = defaultdict(Counter)
    for batch, chosen in vote.ballots.filter(batch__isnull=False, code=None).values_list("batch", "chosen"):
        earlier[batch][chosen] += 1
    return list(vote.paper_batches.filter(pk__in=[pk for pk, held in earlier.items() if held <= typed]))


def enter(round: Round, data: bytes, safeguard: str = "", *, by: str, are_new: bool = False) -> PaperBatch:
    """`safeguard` says in public how people without a voter code were kept from voting twice.

    With `are_new`, staff vouch for rows that look `repeated`.
    """
    sheet = preview(round, data)  # reading may be slow, so it comes before the lock
    if len(safeguard := one_line(safeguard)) > record.MAX_REASON:
        raise Refusal(say("The statement can have at most %(limit)s characters.", limit=record.MAX_REASON))
    if sheet.without_code and not safeguard:
        raise Refusal(say("Some ballots have no voter code. Say how you kept people from voting twice."))
    with record.changing(round) as changes:
        vote = _taking_paper(round)
        _check_choices(vote, sheet)
        _check_codes(vote, sheet)
        if sheet.problems:
            row, problem = min(sheet.problems.items())
            raise Refusal(say("Nothing was entered. Row %(row)s: %(problem)s", row=row, problem=problem))
        batch, is_new = vote.paper_batches.get_or_create(
            digest=_digest(data),
            defaults={"size": len(sheet.rows), "without_code": sheet.without_code, "safeguard": safeguard},
        )
        if not is_new:
            raise Refusal(say("This very file has been entered already."))
        if not are_new and repeated(vote, sheet):
            raise Refusal(say("Nothing was entered, because this file repeats the rows of an earlier one."))
        Ballot.objects.bulk_create((_ballot(batch, row) for row in sheet.rows), BATCH)
        if vote.window.frozen_at is None:
            vote.window.frozen_at = timezone.now()
            vote.window.save(update_fields=["frozen_at"])
        changes.note(stage.PAPER_ENTERED, stage=VOTE.name, count=batch.size, reason=safeguard)
        log.record(round, by, f"Entered {batch.size:,} paper ballots, {batch.without_code:,} without a code.")
    return batch


def undo(round: Round, batch_id: int, *, by: str) -> None:
    with record.changing(round) as changes:
        if (batch := _taking_paper(round).paper_batches.filter(pk=batch_id).first()) is None:
            raise Refusal(say("These paper ballots have been taken out already."))
        batch.delete()
        consequence = say("Paper ballots that are taken out: %(count)s.", count=grouped(batch.size))
        changes.note(stage.PAPER_UNDONE, consequence, stage=VOTE.name, count=batch.size)
        log.record(round, by, f"Took out {batch.size:,} paper ballots.")


def finish(round: Round, *, by: str) -> None:
    """End the time of entry, so that the vote is counted and sealed."""
    with record.changing(round) as changes:
        vote = vote_of(round)
        if vote.step != Step.PAPER:
            raise Refusal(say("The final vote is not waiting for paper ballots."))
        vote.paper_entered_for = vote.window.closes_at
        vote.save(update_fields=["paper_entered_for"])
        count = vote.ballots.exclude(batch=None).count()
        consequence = say(
            "Paper ballots entered: %(count)s. No more can be entered. The ballots are counted now, and the "
            "result is sealed and public.",
            count=grouped(count),
        )
        changes.note(stage.PAPER_ENDED, consequence, stage=VOTE.name, count=count)
        log.record(round, by, "Ended the entry of paper ballots.")


def _taking_paper(round: Round) -> Vote:
    if not takes_paper(vote := vote_of(round)):
        raise Refusal(
            say(
                "Paper ballots can be changed only while the vote is open, or in its time of entry after that."
            )
        )
    return vote


def _ids(vote: Vote) -> dict[str, int]:
    """With the withdrawn, since the paper was printed before."""
    return dict(vote.projects.values_list("proposal__external_id", "pk"))


def _digest(data: bytes) -> str:
    return salted_hmac("paper ballots", data, algorithm="sha256").hexdigest()


def _check_choices(vote: Vote, sheet: reading.Sheet) -> None:
    offer = casting.offer_of(vote.round, vote.window)
    for row in sheet.rows:
        if len(row.chosen) < offer.least:
            sheet.problems[row.number] = offer.too_few
        elif offer.most and len(row.chosen) > offer.most:
            sheet.problems[row.number] = offer.too_many


def _check_codes(vote: Vote, sheet: reading.Sheet) -> None:
    digests = {row.number: codes.digest(row.code) for row in sheet.rows if row.code}
    stored = VoterCode.objects.filter(batch__round=vote.round).in_bulk(set(digests.values()))
    entered = set(vote.ballots.exclude(code=None).values_list("code", flat=True))
    for number, digest in digests.items():
        if digest not in stored:
            sheet.problems[number] = say("Its code is not a voter code of this round.")
        elif stored[digest].revoked:
            sheet.problems[number] = say("Its code has been revoked.")
        elif digest in entered:
            sheet.problems[number] = say("Its code is on another paper ballot.")
        entered.add(digest)


def _ballot(batch: PaperBatch, row: reading.Row) -> Ballot:
    return Ballot(
        receipt=casting.new_receipt(),
        vote_id=batch.vote_id,
        batch=batch,
        code_id=codes.digest(row.code) if row.code else None,
        chosen=Ballot.pack(row.chosen),
    )
