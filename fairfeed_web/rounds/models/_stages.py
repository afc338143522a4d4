"""A round's stages. Each is a window between two instants, and its phase follows from the clock."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import combinations
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds.models.choices import Phase

if TYPE_CHECKING:
    from fairfeed_web.rounds.models.round import Round

_KINDS: dict[str, "Stage"] = {}


@dataclass(frozen=True, eq=False)
class Stage:
    """A kind of stage. An app registers its own, and adds to pages by templates in `stages/NAME/`."""

    name: str
    order: int
    label: Any
    # Until it opens: `prepare` brings it up to date, and it is held back while it `waits_for` something.
    prepare: Callable[["Round"], object] = lambda round: None
    waits_for: Callable[["Round"], list[str]] = lambda round: []
    # For its lines of the public record: a heading by kind, a label by name, and a value by "name=value".
    words: Mapping[str, Any] = field(default_factory=dict)

    def register(self) -> "Stage":
        _KINDS[self.name] = self
        return self

    @staticmethod
    def named(name: str) -> "Stage":
        return _KINDS[name]

    @staticmethod
    def all() -> list["Stage"]:
        return sorted(_KINDS.values(), key=lambda stage: stage.order)


RATING = Stage("rating", 50, gettext_lazy("Rating")).register()


def phase_between(opens_at: datetime | None, closes_at: datetime | None, moment: datetime) -> Phase:
    if opens_at is None or moment < opens_at:
        return Phase.DRAFT
    return Phase.CLOSED if closes_at and moment >= closes_at else Phase.OPEN


class Window(models.Model):
    """When a round has a stage. The rating's is not stored here, but made from the round's own times."""

    round = models.ForeignKey("rounds.Round", models.CASCADE, related_name="windows", db_index=False)
    stage = models.CharField(max_length=20)
    opens_at = models.DateTimeField(null=True)
    closes_at = models.DateTimeField(null=True)
    held = models.BooleanField(default=False, help_text="It waits for something, even past its time.")
    frozen_at = models.DateTimeField(null=True, help_text="When the first citizen took part.")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(name="stage_once_in_a_round", fields=["round", "stage"]),
            models.CheckConstraint(
                name="stage_closes_after_opening", condition=Q(closes_at__gte=F("opens_at"))
            ),
        ]

    def __str__(self) -> str:
        return self.stage

    @property
    def kind(self) -> Stage:
        return Stage.named(self.stage)

    @property
    def label(self) -> str:
        return str(self.kind.label)

    def phase_at(self, moment: datetime) -> Phase:
        return Phase.DRAFT if self.held else phase_between(self.opens_at, self.closes_at, moment)

    @property
    def phase(self) -> Phase:
        return self.phase_at(timezone.now())

    @property
    def is_undated(self) -> bool:
        return self.opens_at is None or (self.held and self.opens_at <= timezone.now())

    def obstacles(self, round: "Round") -> list[str]:
        """Why it is held, if it is."""
        if not self.held:
            return []
        return self.kind.waits_for(round) or [say("The closing time has passed already.")]

    def times_in(self, zone: ZoneInfo, former: ZoneInfo) -> tuple[datetime | None, datetime | None]:
        """Its opening and closing, after a change of time zone: what is to come keeps its place on the clock."""
        opens_at, closes_at = (
            time.astimezone(former).replace(tzinfo=zone).astimezone(UTC)
            if time and time > timezone.now()
            else time
            for time in (self.opens_at, self.closes_at)
        )
        return opens_at, closes_at


class Timetable:
    """A round's windows, in the order of their stages."""

    def __init__(self, round: "Round") -> None:
        self.rating = Window(
            stage=RATING.name, opens_at=round.opens_at, closes_at=round.closes_at, frozen_at=round.frozen_at
        )
        stored = round.windows.all() if round.pk else ()
        self.windows: list[Window] = sorted([self.rating, *stored], key=lambda window: window.kind.order)

    def __iter__(self) -> Iterator[Window]:
        return iter(self.windows)

    def of(self, stage: Stage) -> Window | None:
        return next((window for window in self if window.stage == stage.name), None)

    @property
    def current(self) -> Window:
        """The last that has opened, or else the next to do so."""
        opened = [window for window in self if window.phase != Phase.DRAFT]
        return opened[-1] if opened else next((window for window in self if window.opens_at), self.rating)

    @property
    def opens_at(self) -> datetime | None:
        return next((window.opens_at for window in self if window.opens_at), None)

    @property
    def closes_at(self) -> datetime | None:
        return self.windows[-1].closes_at

    @property
    def has_several(self) -> bool:
        return len(self.windows) > 1

    @property
    def ends_with_the_rating(self) -> bool:
        """If not, the rating yields only a shortlist, and “the result” is a later stage's."""
        return self.windows[-1] is self.rating

    @property
    def is_announced(self) -> bool:
        return self.opens_at is not None

    @property
    def has_begun(self) -> bool:
        return any(window.phase != Phase.DRAFT for window in self)

    @property
    def is_used(self) -> bool:
        return any(window.frozen_at for window in self)

    @property
    def is_over(self) -> bool:
        return self.windows[-1].phase == Phase.CLOSED

    def problem(self) -> str:
        """Why the stages cannot be like this, if they cannot. So no stage reopens once a later one has opened."""
        for earlier, later in combinations(self, 2):
            if later.opens_at and earlier is not self.rating and not (earlier.opens_at or earlier.closes_at):
                return say(
                    "“%(earlier)s” comes before “%(later)s”, and has no times. Set them or remove it, under Stages.",
                    earlier=earlier.label,
                    later=later.label,
                )
            if later.opens_at and not (earlier.closes_at and earlier.closes_at <= later.opens_at):
                return say(
                    "Stages never overlap: “%(earlier)s” must close before “%(later)s” opens, and cannot "
                    "reopen after that.",
                    earlier=earlier.label,
                    later=later.label,
                )
        return ""
