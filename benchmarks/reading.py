"""Reading, measured against statements whose signals are known (all model-written and model-labelled).

    python benchmarks/reading.py [FILE ...] [--misses] [--deadline SECONDS]

With FAIRFEED_LLM_MODEL (and OPENAI_BASE_URL, OPENAI_API_KEY) set, that model replaces the built-in reader.
There is no fallback here: a statement on which the model fails counts as read with no signals.
"""

import argparse
import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import BaseModel, TypeAdapter

from onboarding import builtin
from onboarding.llm import ModelConfig, ModelFailure, ModelReader
from onboarding.signals import Signal, Stance

HERE = Path(__file__).resolve().parent
SHARED = HERE.parents[1] / "shared" / "data" / "statements.json"
TUNING = HERE / "data" / "statements_tuning.json"
HELD_OUT = HERE / "data" / "statements_held_out.json"  # never tune on it: move a statement out first
INDIRECT = HERE / "data" / "statements_indirect.json"  # held out too


class Statement(BaseModel):
    """Each pattern must occur in a phrase of its stance, and in no phrase of the other."""

    lang: str
    text: str
    want: list[re.Pattern[str]]
    avoid: list[re.Pattern[str]]


Reader = Callable[[Statement], list[Signal]]


@dataclass
class Score:
    statements: int = 0
    expected: int = 0
    found: int = 0
    wrong_stance: int = 0
    stray: int = 0  # chips that fit no pattern, which she would have to remove
    failures: Counter[str] = field(default_factory=Counter)
    misses: list[str] = field(default_factory=list)

    def add(self, statement: Statement, signals: Sequence[Signal]) -> None:
        faults = []
        stray = set(signals)
        for stance, patterns in ((Stance.WANT, statement.want), (Stance.AVOID, statement.avoid)):
            for pattern in patterns:
                fitting = {s for s in signals if re.search(pattern.pattern, s.phrase, re.IGNORECASE)}
                stray -= fitting
                self.expected += 1
                if any(signal.stance != stance for signal in fitting):
                    self.wrong_stance += 1
                    faults.append(f"wrong stance: {pattern.pattern}")
                elif fitting:
                    self.found += 1
                else:
                    faults.append(f"not found: {pattern.pattern}")
        self.statements += 1
        self.stray += len(stray)
        faults += (f"stray: {signal.phrase}" for signal in signals if signal in stray)
        if faults:
            chips = ", ".join(("+" if s.stance == Stance.WANT else "-") + s.phrase for s in signals)
            self.misses.append(f"{statement.text!r}\n      {chips}\n      {'; '.join(faults)}")

    def __str__(self) -> str:
        expected = max(self.expected, 1)
        return (
            f"{self.statements:>10} {self.expected:>8} {self.found / expected:>7.1%} "
            f"{self.wrong_stance / expected:>13.1%} {self.stray / max(self.statements, 1):>11.2f}"
        )


def measure(statements: Sequence[Statement], read: Reader) -> dict[str, Score]:
    """A score for each language, and one for "all"."""
    scores = {language: Score() for language in [*sorted({s.lang for s in statements}), "all"]}
    for statement in statements:
        try:
            signals, causes = read(statement), []
        except ModelFailure as failure:
            signals, causes = [], [failure.cause.value]
        for score in (scores[statement.lang], scores["all"]):
            score.add(statement, signals)
            score.failures.update(causes)
    return scores


def configured_reader(deadline: float) -> tuple[str, Reader]:
    model = os.environ.get("FAIRFEED_LLM_MODEL")
    if not model:
        return "built-in", lambda statement: builtin.read(statement.text)
    reader = ModelReader(
        ModelConfig(model, os.environ.get("OPENAI_BASE_URL"), os.environ.get("OPENAI_API_KEY"), deadline)
    )
    return model, lambda statement: reader.read(statement.text, language=statement.lang)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="default: the shared, tuning and held-out files")
    parser.add_argument("--misses", action="store_true", help="show each statement that was misread")
    parser.add_argument("--deadline", type=float, default=ModelConfig.deadline, help="seconds for each call")
    options = parser.parse_args()
    try:
        name, read = configured_reader(options.deadline)
    except ValueError as error:
        parser.error(str(error))

    print(f"Reader: {name}\n{'':32}statements  signals   found  wrong stance  stray each")
    for path in options.files or [SHARED, TUNING, HELD_OUT, INDIRECT]:
        if path == SHARED and not path.exists():
            print(f"{path.name} is absent")
            continue
        try:
            statements = TypeAdapter(list[Statement]).validate_json(path.read_bytes())
        except (OSError, ValueError) as error:
            parser.error(f"{path} cannot be read as statements: {error}")
        scores = measure(statements, read)
        for language, score in scores.items():
            print(f"{path.name:<26} {language:<4} {score}")
        for cause, count in scores["all"].failures.most_common():
            print(f"  failed, {cause}: {count}")
        for miss in scores["all"].misses if options.misses else ():
            print(f"  {miss}")


if __name__ == "__main__":
    main()
