"""Taking personal data out of a text that has been replaced. The record says that it happened.

What goes is the old text, and whatever of it the present text lacks, wherever that stands. Only fingerprints
remain, by which an import knows it again.
"""

from collections import defaultdict
from collections.abc import Iterator

from django.dispatch import Signal
from django.utils.text import Truncator

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds import catalogue, log
from fairfeed_web.rounds.models import BlackedOut, Change, Kind, Phase, Round
from fairfeed_web.rounds.models.proposal import MAX_REASON
from fairfeed_web.rounds.record import _copies
from fairfeed_web.rounds.record._copies import FREE_TEXT
from fairfeed_web.rounds.record._passages import (
    BLACK,
    WORD,
    Passages,
    Words,
    fingerprinted,
    folded,
    taken_out,
)
from fairfeed_web.rounds.record.changing import BATCH, Changes, changing

HOLD_OLD_TEXT = (Kind.REWRITTEN, Kind.DELETED, Kind.SETTINGS)
OF_ROUND = ("title", "description", "next_steps")
OF_PROPOSAL = ("title", "description", "district", "link", "picture_description")
FEW = 3  # a name may stand in this many other proposals; what stands in more is the town's everyday speech
NAMED = 10
QUOTED = 300  # characters

# Sent with the `change`, the `texts` that are to go, by field, and `must_go`, which tells of any other text.
blacking_out = Signal()


def texts_in(change: Change) -> dict[str, str]:
    fits = change.kind in HOLD_OLD_TEXT and not change.blacked_out
    return {
        name: text
        for name, text in change.before.items()
        if fits and name in FREE_TEXT and text and text != BLACK
    }


def black_out(change: Change, *, by: str) -> None:
    with changing(change.round) as changes:
        change.refresh_from_db()
        round = changes.round
        if not (texts := texts_in(change)):
            raise Refusal(say("This entry holds no old text, or it has been blacked out already."))
        source = round if change.kind == Kind.SETTINGS else change.proposal
        present = {name: getattr(source, name, "") for name in texts}
        if not (texts := {name: text for name, text in texts.items() if text != present[name]}):
            raise Refusal(say("This text is in use again. Rewrite it first, and then black it out."))
        shown = list(_shown(round))
        runs = _choose(changes, change, {text: present[name] for name, text in texts.items()}, shown)
        changes.consequences[:0] = _what_goes(change, texts, runs)
        passages = Passages(BlackedOut.objects.bulk_create(fingerprinted(round, runs), BATCH))
        in_use = {text for _, text in shown}

        def mask(text: str) -> str:
            return text if text in in_use else passages.mask(text)

        blacking_out.send(Change, change=change, texts=texts, must_go=lambda text: mask(text) != text)
        if change.kind == Kind.SETTINGS:  # while the record still has the former wordings
            _clear_copied_rounds(changes, texts, mask, by)
        change.before, change.blacked_out = change.before | dict.fromkeys(texts, BLACK), True
        change.save(update_fields=["before", "blacked_out"])
        _copies.clear(round, mask, texts.values())
        _clear_withdrawals(changes, passages)
        changes.note(
            Kind.BLACKED_OUT,
            say(
                "The old text is deleted for good, also from the log and from earlier versions of the result."
            ),
            proposal_id=change.proposal_id,
            external_id=change.external_id,
        )
        changes.consequences.append(
            say("No import brings it back. The round's preview and any unconfirmed upload are discarded.")
        )
        log.record(round, by, f"Blacked out the old text in entry {change.pk} of the public record.")


def _what_goes(change: Change, texts: dict[str, str], runs: list[Words]) -> Iterator[str]:
    """For the question alone. None of it is stored."""
    if change.kind == Kind.SETTINGS:
        yield say("This is about the round’s own texts.")
    elif change.proposal:
        yield say(
            "This is about proposal %(number)s, “%(title)s”.",
            number=change.proposal.external_id,
            title=change.proposal.title,
        )
    else:
        yield say("This is about the deleted proposal %(number)s.", number=change.external_id)
    for text in texts.values():
        yield say("This old text is blacked out: “%(text)s”", text=Truncator(text).chars(QUOTED))
    wholes = {folded(WORD.findall(text)) for text in texts.values()}
    if parts := sorted(set(runs) - wholes, key=lambda run: (len(run), run)):
        quoted = [f"“{Truncator(' '.join(run)).chars(QUOTED)}”" for run in parts[:NAMED]]
        yield say(
            "So are these words, in every other old text and in later imports: %(words)s.",
            words=", ".join(quoted + ["…"] * (len(parts) > NAMED)),
        )


def _shown(round: Round) -> Iterator[tuple[str, str]]:
    """Each text that is in use, with its proposal's number. The round's own have none."""
    yield from (("", getattr(round, name)) for name in OF_ROUND)
    yield from (("", name) for name in round.topics.values_list("name", flat=True))
    for number, *texts in round.proposals.values_list("external_id", *OF_PROPOSAL):
        yield from ((number, text) for text in texts if text)


def _choose(
    changes: Changes, change: Change, replaced: dict[str, str], shown: list[tuple[str, str]]
) -> list[Words]:
    """What citizens read and rate is never altered here. Staff are told where a name still stands."""
    round, runs = changes.round, dict[Words, bool]()
    for old, new in replaced.items():
        runs |= {
            run: telling or runs.get(run, False)
            for run, telling in taken_out(old, new, round.language).items()
        }
    passages, holders = Passages(fingerprinted(round, runs)), defaultdict(set)
    for number, text in shown:
        for run in passages.found_in(text):
            holders[run].add(number)
    names = {run for run, telling in runs.items() if telling and len(holders[run]) <= FEW}
    for number in sorted({number for run in names for number in holders[run]})[:NAMED]:
        words = ", ".join(sorted(" ".join(run) for run in names if number in holders[run])[:NAMED])
        changes.consequences.append(
            say(
                "Proposal %(number)s still says “%(words)s”. If that is personal, rewrite it and black that out too.",
                number=number,
                words=words,
            )
            if number
            else say(
                "The round's own texts or topics still say “%(words)s”. If that is personal, rewrite them too.",
                words=words,
            )
        )
    own = change.proposal.external_id if change.proposal else ""
    return [run for run in runs if not holders[run] or (run in names and own not in holders[run])]


def _clear_withdrawals(changes: Changes, passages: Passages) -> None:
    """While the round is closed, its seal has hashed their reasons."""
    withdrawn = changes.round.proposals.exclude(withdrawal_reason="")
    for pk, number, reason in list(withdrawn.values_list("pk", "external_id", "withdrawal_reason")):
        if (masked := passages.mask(reason)) == reason:
            continue
        if changes.round.phase == Phase.CLOSED:
            changes.consequences.append(
                say(
                    "The sealed reason for withdrawing proposal %(number)s repeats the text. It stays "
                    "in the versions of the result that have it.",
                    number=number,
                )
            )
        else:
            changes.watch([pk])
            withdrawn.filter(pk=pk).update(withdrawal_reason=masked[:MAX_REASON])
            catalogue.mark_changed(changes.round.pk)


def _clear_copied_rounds(changes: Changes, texts: dict[str, str], mask: _copies.Mask, by: str) -> None:
    """A copy that nobody has seen takes the present text. One that has opened, or was reworded, is left to staff."""
    round, gone = changes.round, set(texts.items())
    for before in round.changes.filter(kind=Kind.SETTINGS).values_list("before", flat=True):
        gone |= {(name, text) for name in OF_ROUND if (text := before.get(name)) and mask(text) != text}
    for other in Round.objects.real().exclude(pk=round.pk):
        is_unseen = not other.has_been_public
        own = {name: getattr(other, name) for name in OF_ROUND}
        names = [name for name in own if is_unseen and (name, own[name]) in gone]
        if names:
            Round.objects.filter(pk=other.pk).update(**{name: getattr(round, name) for name in names})
            _copies.clear(other, mask, [text for _, text in gone])
            log.record(other, by, f"Replaced a text that was blacked out in “{round}”.")
        if any((name, text) in gone or mask(text) != text for name, text in own.items() if name not in names):
            changes.consequences.append(
                say(
                    "The round “%(round)s” has the same text. Rewrite it and black it out there too.",
                    round=other,
                )
            )
        for title in (text for name, text in gone if name == "title"):
            copied = other.log.filter(text=f"Added the round, as a copy of “{title}”.")
            copied.update(text=f"Added the round, as a copy of {BLACK}.")
