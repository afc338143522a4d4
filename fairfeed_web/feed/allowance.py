"""A citizen's own counts, and what the D21 gate lets her do with them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import ngettext

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.errors import Refusal
from fairfeed_web.feed import storage
from fairfeed_web.feed.models import Value
from ranking import gate


class RejectLocked(Refusal):
    code = "reject_locked"


@dataclass(frozen=True)
class Allowance:
    supports: int
    neutrals: int
    rejects: int
    price: int
    held: tuple[int, ...] = ()  # the proposals that she would reject once she may, the earliest first

    @classmethod
    def counting(cls, values: Iterable[int], price: int, held: Iterable[int] = ()) -> "Allowance":
        counts = Counter(values)
        return cls(counts[Value.SUPPORT], counts[Value.NEUTRAL], counts[Value.REJECT], price, tuple(held))

    @classmethod
    def of(cls, citizen: Citizen) -> "Allowance":
        progress, trail = storage.progress_and_trail(citizen)
        return cls.counting(progress.values.values(), citizen.round.supports_per_reject, trail.held)

    @property
    def rated(self) -> int:
        return self.supports + self.neutrals + self.rejects

    @property
    def rejects_available(self) -> int:
        return gate.rejects_available(self.supports, self.rejects, self.price)

    @property
    def supports_to_go(self) -> int:
        """Until her next reject."""
        return gate.supports_missing(self.supports, self.rejects + self.rejects_available + 1, self.price)

    @property
    def summary(self) -> str:
        if have := self.rejects_available:
            return ngettext(
                "You can reject %(count)s more proposal.", "You can reject %(count)s more proposals.", have
            ) % {"count": have}
        return ngettext(
            "Reject unlocks after %(count)s more support.",
            "Reject unlocks after %(count)s more supports.",
            self.supports_to_go,
        ) % {"count": self.supports_to_go}

    def require_gate(self, value: int) -> None:
        """Refuse if these counts, which she would have after rating `value`, break the gate."""
        if gate.holds(self.supports, self.rejects, self.price):
            return
        missing = gate.supports_missing(self.supports, self.rejects, self.price)
        if value == Value.REJECT:
            message = ngettext(
                "To reject this, first support %(count)s other proposal.",
                "To reject this, first support %(count)s other proposals.",
                missing,
            )
        else:
            message = ngettext(
                "This support unlocked a reject. First take back a reject, or support %(count)s other proposal.",
                "This support unlocked a reject. First take back a reject, or support %(count)s other proposals.",
                missing,
            )
        raise RejectLocked(message % {"count": missing})
