"""Counting uses against a limit. A period starts with its first use."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from fairfeed_web.core.models import Counter


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    period: timedelta

    def take(self, who: object = "") -> bool:
        """Count one use, unless that would pass the limit. Exact even when many processes ask at once."""
        now = timezone.now()
        counter = self._counter(who)
        room = counter.filter(count__lt=self.most, expires_at__gt=now)
        if room.update(count=F("count") + 1):
            return True
        end = now + self.period
        Counter.objects.bulk_create([Counter(key=self._key(who), expires_at=end)], ignore_conflicts=True)
        counter.filter(expires_at__lte=now).update(count=0, expires_at=end)
        return bool(room.update(count=F("count") + 1))

    def reached(self, who: object = "") -> bool:
        return self._counter(who).filter(count__gte=self.most, expires_at__gt=timezone.now()).exists()

    def reset(self, who: object = "") -> None:
        self._counter(who).delete()

    def _counter(self, who: object) -> QuerySet[Counter]:
        return Counter.objects.filter(key=self._key(who))

    def _key(self, who: object) -> str:
        # Hashed, since `who` may be an address or a name.
        digest = salted_hmac("limit", str(who).encode(errors="replace"), algorithm="sha256").hexdigest()
        return f"{self.name}:{digest[:32]}"


def forget_expired() -> None:
    Counter.objects.filter(expires_at__lt=timezone.now()).delete()
