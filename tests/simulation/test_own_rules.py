import math
import re
import runpy
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ranking
from ranking import feeds, registry
from ranking.feeds import FeedRule, Score
from ranking.registry import RuleError
from simulation.api import build, run
from simulation.reporting.power import participants_needed
from tests.factories import CHECKOUT

SMALL = {"pool": "synthetic", "citizens": 300, "proposals": 40, "replications": 1, "reject_rate": 0.1}


@pytest.fixture(autouse=True)
def forgotten(monkeypatch):
    monkeypatch.setattr(registry, "_rules", dict(registry.rules()))


def numbers(feed):
    return {
        name: value for name, value in run(build(feed, **SMALL)).rows[0].items() if isinstance(value, float)
    }


def halved(number):
    return number / 2 if number > 0 else 0.0


def test_the_example_in_the_docs_gets_from_a_rule_to_a_chart(tmp_path, monkeypatch, capsys):
    page = (CHECKOUT / "docs/simulation.md").read_text()
    assert len(page.split()) <= 900
    for name, code in zip(
        ["my_rules", "compare"], re.findall(r"```python\n(.*?)```", page, re.S), strict=True
    ):
        (tmp_path / f"{name}.py").write_text(code)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    results = runpy.run_path("compare.py")["results"]
    del sys.modules["my_rules"]
    table = pd.DataFrame(results.rows)
    votes = table.groupby("policy").cross_cutting_votes.mean()
    assert votes["gentle"] > 1.5 * votes["random"]
    assert table[["version", "scenario", "seed"]].nunique().tolist() == [1, 1, 1]
    assert "def gentle" in results.summary["made_by"]["own_rules"]["gentle"]
    assert (tmp_path / "out/support.png").read_bytes().startswith(b"\x89PNG")
    assert "participants in each arm" in " ".join(capsys.readouterr().out.split())


def test_a_rule_that_calls_a_built_in_one_gives_its_numbers_and_a_new_version_replaces_it():
    @ranking.register_feed("mine")
    def first(wanted, standing, pool, weights, luck):
        return feeds.score(FeedRule.FAIRFEED, wanted, standing, pool, weights, luck)

    assert numbers("mine") == numbers("fairfeed")

    @ranking.register_feed("mine", reads_signals=False)
    def second(wanted, standing, pool, weights, luck):
        return feeds.baseline(halved(math.sqrt(standing.supports)))

    assert numbers("mine") == numbers("most_voted")


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda wanted, *rest: wanted, "returns ndarray|returns float64"),
        (lambda wanted, standing, *rest: feeds.baseline(1 / standing.exposure), "not a number"),
        (
            lambda w, s, p, ws, luck: feeds.baseline(np.where(s.exposure > 41, np.nan, 1.0) + 0),
            "does not compile",
        ),
        (lambda w, s, p, ws, luck: Score(w, w, w, np.log(41.5 - s.exposure)), "not a number"),
        (lambda w, s, *rest: feeds.baseline(s.exposure < np.mean(s.exposure)), "not look at the others"),
        (lambda w, *rest: feeds.baseline(w + np.random.default_rng().random()), "random numbers"),
    ],
    ids=["no score", "at once", "compile", "later", "the others", "dice"],
)
def test_a_rule_that_does_not_work_is_named(function, message):
    ranking.register_feed("broken")(function)
    with pytest.raises(RuleError, match=rf"feed rule broken .*({message})"):
        numbers("broken")


def test_names_are_checked_and_a_scenario_never_imports_code(monkeypatch):
    for name in ("fairfeed", "os.system", "x" * 21):
        with pytest.raises(RuleError, match=name):
            ranking.register_feed(name)(lambda *given: None)
    with pytest.raises(ValueError, match="FAIRFEED_RULES"):
        build("antigravity")
    assert "antigravity" not in sys.modules
    monkeypatch.setenv("FAIRFEED_RULES", "no_such_module")
    with pytest.raises(RuleError, match="cannot import no_such_module"):
        registry.rules()


def test_a_study_of_the_stated_size_has_the_stated_power():
    size, dice = participants_needed(0.5, 1.0, 1.5), np.random.default_rng(1)
    tests = stats.ttest_ind(
        dice.normal(0, 1, (size, 4000)), dice.normal(0.5, 1.5, (size, 4000)), equal_var=False
    )
    assert np.mean(tests.pvalue < 0.05) == pytest.approx(0.8, abs=0.025)
    assert participants_needed(0, 1, 1) is None
