"""What is left of the shortlist when a group works against it, by its most harmful tactic and moment.

python benchmarks/simulation_attack.py [CHART.png]
"""

import sys
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from ranking.shortlist import net_support
from simulation import engine
from simulation.engine.attacks import aim_of
from simulation.measuring.full_ballots import agreement, supporters, top_ten_kept
from simulation.model.parameters import Behaviour, Displacing, Population, Rules
from simulation.model.pools import Pool, synthetic_pool
from simulation.reporting import chart_style
from simulation.reporting.summary import Estimate, estimate

SEEDS = range(9000, 9040)
PER_CENT = (0, 0.5, 1, 2)  # of the turnout
MOMENTS = (0.0, 0.25, 0.5, 1.0)
METRICS = {
    "Share of the ten best that are kept": top_ten_kept,
    "Agreement with full ballots": agreement,
}
JURY = Rules(feed="fairfeed_jury", shortlist="estimated", reject_rate=0.1)
POLICIES = {
    "The jury": JURY,
    "The floor rule": Rules(feed="fairfeed_floor", reject_rate=0.1),
    "The paper's rule": Rules(feed="fairfeed", reject_rate=0.1),
    "The jury, with all hints": JURY.model_copy(update={"hints": "all"}),
}
CHARTED = ("The jury", "The floor rule", "The paper's rule", "Full ballots")


def tactics(rules: Rules) -> list[dict]:
    ways: list[dict] = [{"route": "link"}, {"route": "link", "spend": "hopeless"}]
    if rules.shortlist == "estimated":
        routes = ("draws", "feed", "topics") if rules.hints == "bounded" else ("draws", "feed")
        aims = product(routes, ("cut", "top"), (0.25, 0.5))
        ways += [{"route": route, "focus": focus, "loss": loss} for route, focus, loss in aims]
    return [way | {"after": after} for way in ways for after in MOMENTS]


def full_ballots(pool: Pool, votes: np.ndarray, identities: int) -> np.ndarray:
    """The same rejects and forced supports, where everybody has rated everything."""
    aim = aim_of(pool, JURY, Displacing(), np.argsort(-votes))
    supports, rejects = votes.copy(), np.zeros(len(votes))
    supports[aim.backed] += identities
    rejects[aim.rejected] += identities
    return np.argsort(-net_support(supports, rejects, JURY.reject_cap))[: JURY.shortlist_size]


def attacked(
    pools: list[Pool], rules: Rules, calm: list[engine.Outcome], **attack: object
) -> list[np.ndarray]:
    rules = rules.model_copy(update={"attack": Displacing(**attack)})
    runs = zip(pools, SEEDS, calm, strict=True)
    return [engine.run(pool, Behaviour(), rules, seed, calm=before).shortlist for pool, seed, before in runs]


def measure() -> dict[str, dict[str, list[Estimate]]]:
    """By metric and policy, for each size of the group. Each metric has its own worst tactic."""
    pools = [synthetic_pool(Population(), seed) for seed in SEEDS]
    truths = [supporters(pool, Behaviour()) for pool in pools]
    sizes = [round(share / 100 * pools[0].citizens) for share in PER_CENT]
    found: dict[str, dict[str, list[Estimate]]] = {title: {} for title in METRICS}

    def note(name: str, size: int, tried: dict[str, list[np.ndarray]]) -> None:
        for title, metric in METRICS.items():
            scores = {tactic: list(map(metric, lists, truths)) for tactic, lists in tried.items()}
            worst = min(scores, key=lambda tactic: sum(scores[tactic]))
            found[title].setdefault(name, []).append(
                estimate({(pool, 0): x for pool, x in enumerate(scores[worst])})
            )
            print(
                f"{name}, {size} attackers, {metric.__name__}: {np.mean(scores[worst]):.3f} {worst}",
                flush=True,
            )

    for name, rules in POLICIES.items():
        calm = [
            engine.run_calm(pool, Behaviour(), rules, seed) for pool, seed in zip(pools, SEEDS, strict=True)
        ]
        for size in sizes:
            run = partial(attacked, pools, rules, calm, identities=size)
            note(name, size, {str(tactic): run(**tactic) for tactic in (tactics(rules) if size else [{}])})
    for size in sizes:
        note("Full ballots", size, {"": list(map(partial(full_ballots, identities=size), pools, truths))})
    return found


def chart(found: dict[str, dict[str, list[Estimate]]]) -> bytes:
    footnote = f"Means of {len(SEEDS)} simulated pools of Munich's size, with 95% intervals."
    figure, column = chart_style.panels(len(found), 2.7, footnote)
    for axes, (title, series) in zip(column, found.items(), strict=True):
        chart_style.lines(axes, title, PER_CENT, {name: series[name] for name in CHARTED})
        axes.set(ylim=(0, 1.04), xticks=PER_CENT)
        axes.set_xlabel("The group, in per cent of the turnout", size=10.5, color=chart_style.MUTED)
    chart_style.legend(figure, column[0], CHARTED)
    return chart_style.png("attack", "", figure).content


def main() -> None:
    found = measure()
    for path in sys.argv[1:]:
        Path(path).write_bytes(chart(found))


if __name__ == "__main__":
    main()
