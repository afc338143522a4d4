import time
from typing import Any

from django.core.management import BaseCommand, CommandError

from fairfeed_web.interests import reading, vectors
from onboarding.llm import ModelFailure, ModelReader
from onboarding.matching import EmbeddingFailure
from onboarding.signals import Stance

SAMPLE = "More trees and benches, but no car parks."
EXPECTED = {"tree": Stance.WANT, "bench": Stance.WANT, "car park": Stance.AVOID}


class Command(BaseCommand):
    help = "Try the configured language model and embedder, and say what is wrong."

    def handle(self, *args: Any, **options: Any) -> None:
        problems = []
        for label, check in (("Language model", self.try_reading), ("Embedder", self.try_embedding)):
            try:
                self.stdout.write(f"{label}: {check()}")
            except (ModelFailure, EmbeddingFailure, CommandError) as failure:
                problems.append(f"{label}: {failure}")
        if problems:
            raise CommandError("\n".join(problems))

    def try_reading(self) -> str:
        if (config := reading.model_config()) is None:
            return "none, so the built-in reader is used. Set FAIRFEED_LLM_MODEL for one."
        reader = ModelReader(config)
        started = time.monotonic()
        signals = reader.read(SAMPLE)
        found = ", ".join(f"{signal.stance} “{signal.phrase}”" for signal in signals) or "nothing"
        for word, stance in EXPECTED.items():
            if not any(word in signal.phrase.lower() and signal.stance == stance for signal in signals):
                raise CommandError(f"{config.model} read “{SAMPLE}” as {found}. Choose a larger model.")
        return f"{config.model} read “{SAMPLE}” as {found}, in {time.monotonic() - started:.1f} s."

    def try_embedding(self) -> str:
        if (embedder := vectors.embedder()) is None:
            return "off, so signals match by topics and words."
        return f"{embedder.name} gives vectors of {embedder.embed([SAMPLE]).shape[1]} numbers."
