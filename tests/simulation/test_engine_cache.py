import os
import shutil
import subprocess
import sys

import pytest
from numba.core import caching

from simulation.engine.compiler import compiled
from tests.factories import CHECKOUT

RUN = """
from simulation import engine, parameters as p, pools
outcome = engine.run(pools.paper_pool(p.Population(citizens=50)), p.Behaviour(), p.Rules(), 1)
print(sum(engine.play.stats.cache_hits.values()), outcome.visits.on_topic_cards.sum())
"""


@pytest.fixture
def installed(tmp_path):
    """A copy of the packages in which no `__pycache__` can be made, not even by root."""
    for package in ("ranking", "simulation"):
        shutil.copytree(CHECKOUT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "simulation" / "engine" / "__pycache__").touch()
    return tmp_path


def hits_and_result(folder):
    environment = {**os.environ, "HOME": str(folder), "XDG_CACHE_HOME": str(folder), "NUMBA_CACHE_DIR": ""}
    printed = subprocess.check_output([sys.executable, "-c", RUN], cwd=folder, env=environment)
    return tuple(map(int, printed.split()))


def test_a_read_only_package_compiles_once_and_again_when_a_ranking_rule_changes(installed):
    hits, on_topic = hits_and_result(installed)
    assert hits == 0
    assert hits_and_result(installed) == (1, on_topic)

    with (installed / "ranking" / "feeds.py").open("a") as source:
        source.write("\ndef fairfeed(wanted, exposure, rejects, pool, weights):\n    return baseline(0)\n")
    hits, on_topic_by_lot = hits_and_result(installed)
    assert hits == 0
    assert on_topic_by_lot < on_topic / 2


def test_with_nowhere_to_keep_a_cache_it_still_compiles(monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])

    @compiled
    def double(number):
        return 2 * number

    assert double(21) == 42
    assert double.stats.cache_path is None
