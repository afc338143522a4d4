"""A citizen's own counts, and what the D21 gate lets her do with them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import ngettext

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.errors import Refusal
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

    @classmethod
    def counting(cls, values: Iterable[int], price: int) -> "Allowance":
        counts = Counter(values)
        return cls(counts[Value.SUPPORT], counts[Value.NEUTRAL], counts[Value.REJECT], price)

    @classmethod
    def of(cls, citizen: Citizen) -> "Allowance":
        return cls.counting(
            citizen.ratings.values_list("value", flat=True), citizen.round.supports_per_reject
        )

    @property
    def rated(self) -> int:
        return self.supports + self.neutrals + self.rejects

    @property
    def rejects_available(self) -> int:
        return gate.rejects_available(self.supports, self.rejects, self.price)

    @property
    def summary(self) -> str:
        """How many rejects she has, and how to earn the next."""
        have = self.rejects_available
        need = gate.supports_missing(self.supports, self.rejects + have + 1, self.price)
        return ngettext(
            "Rejects left: %(have)s. Earn one with %(count)s more support.",
            "Rejects left: %(have)s. Earn one with %(count)s more supports.",
            need,
        ) % {"have": have, "count": need}

    def require_gate(self, value: int) -> None:
        """Refuse if these counts, which she would have after rating `value`, break the gate."""
        if gate.holds(self.supports, self.rejects, self.price):
            return
        missing = gate.supports_missing(self.supports, self.rejects, self.price)
        if value == Value.REJECT:
            message = ngettext(
                "To reject this, first support %(count)s other proposal. Each reject costs %(price)s supports.",
                "To reject this, first support %(count)s other proposals. Each reject costs %(price)s supports.",
                missing,
            )
        else:
            message = ngettext(
                "This support pays for a reject. First take back a reject, or support %(count)s other proposal.",
                "This support pays for a reject. First take back a reject, or support %(count)s other proposals.",
                missing,
            )
        raise RejectLocked(message % {"count": missing, "price": self.price})
