import json

from benchmarks.reading import HELD_OUT, TUNING, Statement, measure
from onboarding.llm import Cause, ModelFailure
from onboarding.signals import Signal, Stance

STATEMENT = Statement(lang="en", text="", want=["tree", "bench|seat", "bus"], avoid=["art"])


def test_a_signal_under_both_stances_is_wrong_and_not_found():
    wants = [Signal(phrase, Stance.WANT) for phrase in ("Trees", "seats", "art", "hello")]
    score = measure([STATEMENT], lambda _: [*wants, Signal("public art", Stance.AVOID)])["en"]
    assert (score.expected, score.found, score.wrong_stance, score.stray) == (4, 2, 1, 1)


def test_a_failure_finds_nothing_and_is_counted_by_cause():
    def fail(_):
        raise ModelFailure(Cause.TIMEOUT)

    score = measure([STATEMENT, STATEMENT], fail)["all"]
    assert (score.expected, score.found, score.failures) == (8, 0, {"timeout": 2})


def test_no_held_out_statement_was_tuned_on():
    tuning, held_out = ({s["text"] for s in json.loads(path.read_bytes())} for path in (TUNING, HELD_OUT))
    assert tuning.isdisjoint(held_out)
