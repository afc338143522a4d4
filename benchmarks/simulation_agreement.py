"""The table behind `ranking.estimated.expected_agreement`: the jury's agreement with full ballots, by turnout.

python benchmarks/simulation_agreement.py
"""

from ranking.estimated import AGREEMENT_TURNOUTS
from simulation.playing.runner import run_locally
from simulation.scenario import parse

PROPOSALS = (40, 120, 459, 1500)
JURY = {"feed": "fairfeed_jury", "shortlist": "estimated", "reject_rate": 0.1}


def agreement(proposals: int, turnout: float) -> float:
    citizens = round(proposals * turnout)
    pools = 30 if citizens < 10_000 else 8 if citizens < 100_000 else 3
    size = {"pool": "synthetic", "proposals": proposals, "citizens": citizens, "pools": pools}
    rows = run_locally(parse(size | {"replications": 1, "seed": 31, "policies": [JURY]}))
    return round(sum(float(row["top_agreement"]) for row in rows) / len(rows), 2)


def main() -> None:
    for proposals in PROPOSALS:
        print(f"    {proposals}: {tuple(agreement(proposals, turnout) for turnout in AGREEMENT_TURNOUTS)},")


if __name__ == "__main__":
    main()
