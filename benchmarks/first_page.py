"""Her first cards in a round that is half over, under each preset, beside the nearest by the same embedder.

    python benchmarks/first_page.py [--data FOLDER] [--held-out] [--avoids] [--live]

150 earlier citizens have come by links and rated. Everyday sentences (model-written and model-labelled) are typed
into the sample round. For real texts, half of each file is the pool, with its topics hidden: the others' descriptions
are the citizens' texts, and a card counts if it has the category of the writer's own idea. --held-out measures the
sentences and rows that were kept back from development. --live plays rounds over HTTP, for coverage, speed and memory.
"""

import argparse
import csv
import json
import random
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks.town import Town
from onboarding.llm import ModelFailure
from onboarding.llm.reply import signals_in
from onboarding.matching import Document
from onboarding.signals import MAX_TEXT_LENGTH, Signal, Stance
from ranking.exposure import coverage
from ranking.feeds import FeedRule

HERE = Path(__file__).resolve().parent
DATA = HERE.parents[1] / "shared" / "data"
SAMPLE = HERE.parent / "fairfeed_web" / "demo" / "sample_round.csv"
PAGE = 10
REPLIES = HERE / "data" / "model_replies.json"
PRESETS = {"paper": FeedRule.FAIRFEED, "floor": FeedRule.FAIRFEED_FLOOR, "jury": FeedRule.FAIRFEED_JURY}
VISITS = 2  # citizens for each real text, in a live round
EARLIER, ROUNDS = (
    150,
    5,
)  # citizens; and rounds with other earlier citizens, over which each figure is averaged
FILES = {
    "en": ("tables/cambridge_2017_ideas.csv", "Project Title", "Project Description", "Committee"),
    "de": ("klimarat_statements.csv", "text", "", "topic"),
}
# A refusal added to each text, which names another category than the writer's own (model-written).
REFUSALS = {
    "en": {"Streetsmarts": "No bike lanes, please.", "Parks & Recreation": "I don't want more playgrounds."},
    "de": {"Mobilität": "Bitte keine Radwege.", "Energie": "Photovoltaik interessiert mich nicht."},
}


@dataclass
class Split:
    pool: list[Document]
    categories: np.ndarray
    texts: list[tuple[str, str]]  # each with its category


def split(data: Path, language: str, *, held_out: bool) -> Split:
    name, title, description, category = FILES[language]
    with (data / name).open(encoding="utf-8-sig", newline="") as file:
        rows = [(row[title], row.get(description, ""), row[category].strip()) for row in csv.DictReader(file)]
    pool = [row for number, row in enumerate(rows) if number % 4 in (1, 2)]
    return Split(
        [Document(number, *row[:2]) for number, row in enumerate(pool)],
        np.array([row[2] for row in pool]),
        [((row[1] or row[0])[:MAX_TEXT_LENGTH], row[2]) for row in rows[3 if held_out else 0 :: 4]],
    )


def measure(town: Town, data: Split, language: str) -> Iterator[dict[str, float]]:
    for number, (text, category) in enumerate(data.texts):
        own, signals = data.categories == category, town.read(text)
        refusal = next(words for other, words in REFUSALS[language].items() if other != category)
        refused = town.avoided(town.read(refusal))
        second, its = random.Random(number).choice([pair for pair in data.texts if pair[1] != category])
        both, kinds = f"{_opening(text)} {_opening(second)}", np.array([[category], [its]])
        pages = town.nearest(both)[:PAGE], town.feed(town.read(both), number, PAGE)
        near, ours = ((data.categories[page] == kinds).mean(axis=1) for page in pages)
        yield {
            "random order": own.mean(),
            "the ten nearest": own[town.nearest(text)[:PAGE]].mean(),
            "FairFeed": own[town.feed(signals, number, PAGE)].mean(),
            "chips": len(signals),
            "texts with a question": any(signal.unsure for signal in signals),
            "texts with an avoid": any(signal.stance == Stance.AVOID for signal in signals),
            "… that sinks any of her own category": own[town.avoided(signals)].any(),
            "… that sinks one of the ten nearest": np.isin(
                town.nearest(text)[:PAGE], town.avoided(signals)
            ).any(),
            "refused cards, the ten nearest": np.isin(
                town.nearest(f"{refusal} {text}")[:PAGE], refused
            ).mean(),
            "refused cards, FairFeed": np.isin(
                town.feed(town.read(f"{refusal} {text}"), 0, PAGE), refused
            ).mean(),
            "two wishes, either's, the ten nearest": near.sum(),
            "two wishes, either's, FairFeed": ours.sum(),
            "two wishes, the rarer's, the ten nearest": near.min(),
            "two wishes, the rarer's, FairFeed": ours.min(),
        }


def _opening(text: str) -> str:
    return re.split(r"[.!?](?:\s|$)", text.strip())[0][: MAX_TEXT_LENGTH // 3] + "."


def sample_town(*, by_needs: bool = True) -> Town:
    with SAMPLE.open(encoding="utf-8", newline="") as file:
        documents = [
            Document(int(r["id"]), r["title"], r["description"], tuple(r["topics"].split("|")), r["district"])
            for r in csv.DictReader(file)
        ]
    return Town(documents, "en", by_needs=by_needs)


def holds(town: Town, wish: dict[str, Any], *, nearest: bool = False) -> bool:
    """One of `first` is among the first five cards, none of `not_last` among the last twenty, and all of `last`."""
    signals = town.read(wish["text"])
    order = town.nearest(wish["text"]) if nearest else town.feed(signals)
    # In FairFeed, one that stands among the last by lot alone has not been buried.
    last = set(order[-20:]) & set(order if nearest else town.avoided(signals))
    leads = "first" not in wish or bool(set(wish["first"]) & set(order[:5]))
    return leads and not last & set(wish.get("not_last", ())) and last >= set(wish.get("last", ()))


def half_over(town: Town, topics: np.ndarray, figure: Callable[[int], float]) -> str:
    """The figure under each preset. It is given a number that differs from round to round."""
    figures = np.zeros((len(PRESETS), ROUNDS))
    for (row, rule), number in product(enumerate(PRESETS.values()), range(ROUNDS)):
        town.half_over(rule, topics, EARLIER, number)
        figures[row, number] = figure(1000 * number)
    return "  ".join(f"{name} {mean:.3f}" for name, mean in zip(PRESETS, figures.mean(axis=1), strict=True))


def replayed(town: Town, text: str, reply: dict[str, Any]) -> list[Signal]:
    """A stored reply goes through the same checks as a live one, and the built-in reader stands in if it fails."""
    body = json.dumps({"choices": [{"message": {"content": json.dumps(reply)}}]})
    try:
        return town.asking(signals_in(body.encode(), text)) or town.read(text)
    except ModelFailure:
        return town.read(text)


def report_sentences(path: Path) -> None:
    needs = [need for need in json.loads(path.read_bytes()) if "first" in need]
    replies, town, old = (
        json.loads(REPLIES.read_bytes())["replies"],
        sample_town(),
        sample_town(by_needs=False),
    )
    topics = np.array([document.topics[0] for document in town.documents])
    print(f"{path.name}: a right card among the first three, of {len(needs)} sentences")
    nearest = np.mean([not set(need["first"]).isdisjoint(town.nearest(need["text"])[:3]) for need in needs])
    print(f"  {'the nearest':<42} {nearest:.3f}")
    answered = [need for need in needs if need["text"] in replies]
    for name, site, read in (
        ("a round with the older order", old, [(need, old.read(need["text"])) for need in needs]),
        ("FairFeed", town, [(need, town.read(need["text"])) for need in needs]),
        (
            f"with a model's replies, replayed ({len(answered)})",
            town,
            [(need, replayed(town, need["text"], replies[need["text"]])) for need in answered],
        ),
    ):

        def served(seed: int, site: Town = site, read: list = read) -> float:
            pages = (site.feed(signals, seed + n, 5)[:3] for n, (_, signals) in enumerate(read))
            return np.mean(
                [not set(need["first"]).isdisjoint(p) for (need, _), p in zip(read, pages, strict=True)]
            )

        print(f"  {name:<42} {half_over(site, topics, served)}" if read else "", end="\n" if read else "")


def report_texts(data: Split, language: str, *, show_avoids: bool) -> None:
    print(f"{language}: {len(data.texts)} real texts, {len(data.pool)} proposals")
    for title, by_needs in (("The older order", False), ("FairFeed", True)):
        town = Town(data.pool, language, by_needs=by_needs)
        rows = list(measure(town, data, language))
        print(f" {title}, before anybody has rated")
        for name in rows[0]:
            print(f"  {name:<42} {np.mean([row[name] for row in rows]):.3f}")
        gains = [row["FairFeed"] - row["the ten nearest"] for row in rows]
        margin = 1.96 * np.std(gains) / len(gains) ** 0.5
        print(f"  {'gain over the ten nearest':<42} {np.mean(gains):+.3f} ± {margin:.3f}")

        def own_category(seed: int, town: Town = town) -> float:
            pages = (
                town.feed(town.read(text), seed + n, 2 * PAGE)[:PAGE]
                for n, (text, _) in enumerate(data.texts)
            )
            return np.mean(
                [data.categories[page] == c for page, (_, c) in zip(pages, data.texts, strict=True)]
            )

        print(f"  {'half over':<42} {half_over(town, data.categories, own_category)}")
    for text, _ in data.texts if show_avoids else ():
        if avoids := [signal.phrase for signal in town.read(text) if signal.stance == Stance.AVOID]:
            print(f"    {avoids} {text!r}")


def play(data: Split, language: str, texts: list[str], feed: str) -> bool:
    """Citizens with these texts come by a link, read ten cards on average, and support a fifth of them."""
    from live_site import POSTGRES, Client, new_site

    api, dice, reading, healthz = "/api/v1/rounds/town/", random.Random(1), [], []
    with new_site(POSTGRES) as site:
        with (path := site.folder / "pool.csv").open("w", newline="", encoding="utf-8") as file:
            rows = ([document.id, document.title[:200], document.description] for document in data.pool)
            csv.writer(file).writerows([["id", "title", "description"], *rows])
        options = "--round", "town", "--open", "--feed", feed, "--language", language
        site.fairfeed("import_proposals", path, *options)
        with site.serving(workers=1):
            client = Client(site.port)
            reach = [dice.paretovariate(1.5) for _ in data.pool]
            for text in texts * VISITS:
                client.token = ""
                client.token = client.call("POST", api + "join/", {})["token"]
                [entry] = dice.choices(range(1, len(reach) + 1), reach)
                client.call("PUT", f"{api}ratings/{entry}/", {"value": 1})
                signals = client.call("POST", api + "interpret/", {"text": text})["signals"]
                client.call("PUT", api + "interests/", {"signals": signals})
                cards: list[dict[str, Any]] = []
                for _ in range(min(1 + int(dice.expovariate(0.105)), 50)):
                    cards = cards or client.call("GET", api + "feed/")["cards"]
                    client.call(
                        "PUT", f"{api}ratings/{cards.pop(0)['id']}/", {"value": int(dice.random() < 0.2)}
                    )
            for first in range(0, 240, 6):  # texts that the server has not seen, so that no cache helps
                client.call("POST", api + "interpret/", {"text": " ".join(texts[first:][:12])[8:408]})
                reading.append(client.seconds)
                for _ in range(5):
                    client.call("GET", "/healthz")
                    healthz.append(client.seconds)
            for text in (
                "Plus d'arbres, pas de parkigns",
                "Más árbols",
                "Więcej drzwe",
                "Mehr Bäuem",
                "Mor treees",
            ):
                client.call("POST", api + "interpret/", {"text": text})  # loads every language
            memory = site.worker_megabytes()
        site.fairfeed("close_round", "--round", "town")
        proposals = json.loads(site.fairfeed("export_results", "--round", "town"))["proposals"]
    covered, ratio = coverage([p["exposure"] for p in proposals]), median(reading) / median(healthz)
    print(
        f"{language}, {feed}, {len(texts) * VISITS} citizens: coverage {covered:.1%}, reading 400 characters costs",
        end=" ",
    )
    print(f"{ratio:.0f} times /healthz, a web worker peaks at {memory:.0f} MB")
    return covered >= 0.995 and ratio <= 60 and memory < 350


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=DATA, help="the folder that holds the two files")
    parser.add_argument(
        "--held-out", action="store_true", help="measure the rows and wishes that were kept back"
    )
    parser.add_argument("--avoids", action="store_true", help="show each text that gets an avoid")
    parser.add_argument("--live", action="store_true", help="play a round on PostgreSQL instead")
    options = parser.parse_args()
    if not all((options.data / name).exists() for name, *_ in FILES.values()):
        parser.error(f"{options.data} lacks the files; give their folder with --data.")

    splits = {language: split(options.data, language, held_out=options.held_out) for language in FILES}
    if options.live:
        others = {
            language: split(options.data, language, held_out=not options.held_out) for language in FILES
        }
        texts = {
            language: [text for text, _ in data.texts + others[language].texts]
            for language, data in splits.items()
        }
        feeds = "fairfeed_floor", "fairfeed_jury"
        held = [
            play(splits[language], language, texts[language], feed)
            for language, feed in product(FILES, feeds)
        ]
        return not all(held)
    report_sentences(HERE / "data" / f"needs_{'held_out' if options.held_out else 'tuning'}.json")
    report_sentences(options.data / "needs.json")
    for language, data in splits.items():
        report_texts(data, language, show_avoids=options.avoids)
    town = sample_town()
    for path in (
        options.data / "wishes.json",
        options.data / "needs.json",
        HERE / "data" / f"wishes_{'held_out' if options.held_out else 'tuning'}.json",
    ):
        wishes = json.loads(path.read_bytes())
        ours, nearest = (sum(holds(town, wish, nearest=plain) for wish in wishes) for plain in (False, True))
        print(f"{path.name}: {ours} of {len(wishes)} hold, and {nearest} in the order of the nearest")
    return 0


if __name__ == "__main__":
    sys.exit(main())
