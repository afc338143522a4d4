"""One simulated round. `run` is the way in; `_loop` has what happens, and `voter` the paper's equations."""

from importlib import util

if util.find_spec("numba") is None:
    raise ModuleNotFoundError(
        "The simulation needs Numba, which has no current wheel for Intel Macs. There, install it with conda, or "
        "use the container. The rest of FairFeed runs without it.",
        name="numba",
    )

from simulation.engine._released.loop import play
from simulation.engine._running import run, run_calm
from simulation.engine.round import BUDGET_STREAM, Round
from simulation.model.outcome import Outcome

__all__ = ["BUDGET_STREAM", "Outcome", "Round", "play", "run", "run_calm"]
