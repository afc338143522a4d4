"""A blackout in the texts that are kept beside the seals. No version's SHA-256 changes."""

from collections.abc import Callable
from typing import Any

from fairfeed_web.rounds.models import Change, Phase


def drop_texts(change: Change, must_go: Callable[[str], bool], **details: Any) -> None:
    """A text is hashed whole, so it goes whole. The version in force holds only what the round shows anyway."""
    seals = list(change.round.seals.select_for_update())
    for seal in seals[:-1] if change.round.phase == Phase.CLOSED else seals:
        kept = {
            number: salted
            for number, salted in seal.texts.items()
            if not any(must_go(text) for text in salted[1].values() if isinstance(text, str))
        }
        if len(kept) < len(seal.texts):
            seal.texts = kept
            seal.save(update_fields=["texts"])
