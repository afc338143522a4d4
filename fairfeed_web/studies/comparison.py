"""The arms side by side, each compared with the first."""

from dataclasses import dataclass

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.studies import estimates, measures
from fairfeed_web.studies.estimates import Estimate
from fairfeed_web.studies.tables import Tables


@dataclass
class Cell:
    measure: measures.Measure
    estimate: Estimate | None
    difference: Estimate | None  # from the first arm
    clear: bool = False

    @property
    def value(self) -> str:
        return self._number(self.estimate.value) if self.estimate else "–"

    @property
    def interval(self) -> str:
        return self._range(self.estimate and self.estimate.interval(self.measure.low, self.measure.high))

    @property
    def gap(self) -> str:
        if self.difference is None or self.difference.error is None:
            return ""
        interval = self._range(self.difference.interval(), "+")
        return self._number(self.difference.value, "+") + (f" ({interval})" if interval else "")

    def _range(self, interval: tuple[float, float] | None, sign: str = "") -> str:
        if not interval:
            return ""
        low, high = (self._number(end, sign) for end in interval)
        return say("%(low)s to %(high)s", low=low, high=high)

    def _number(self, value: float, sign: str = "") -> str:
        return format(value, sign + (".1%" if self.measure.is_share else ".2f")).replace("-", "−")


def compare(tables: Tables) -> dict[measures.Measure, list[Cell]]:
    """For each measure, a cell for each arm."""
    first, *others = (measures.measure(tables, row["arm"]) for row in tables["arms"])
    table = {
        measure: [
            Cell(measure, baseline, None),
            *(Cell(measure, arm[measure], estimates.difference(arm[measure], baseline)) for arm in others),
        ]
        for measure, baseline in first.items()
    }
    tested = [
        (cell, cell.difference.p_value) for cells in table.values() for cell in cells if cell.difference
    ]
    for (cell, _), stands in zip(tested, estimates.holm([p for _, p in tested]), strict=True):
        cell.clear = stands
    return table
