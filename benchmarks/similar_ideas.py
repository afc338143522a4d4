"""The hints and the topic that a citizen gets for her idea: how good they are, and what they cost.

    python benchmarks/similar_ideas.py [--held-out] [--data FOLDER]
    python benchmarks/similar_ideas.py --speed [--postgres URL]

The rewordings and the unrelated ideas are model-written, and the lists of real rows model-labelled. The topics are
the cities' own. Word overlap is the cosine of stems weighted by rarity (TF-IDF), with its bar set afterwards so
that it gives as many false hints as FairFeed does. If its best is above the bar, all its best three count.
"""

import argparse
import csv
import json
import math
import random
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import cycle
from pathlib import Path
from statistics import median

from live_site import POSTGRES, Client, new_site

from fairfeed_web.imports.files import read_proposals
from onboarding._alike.duplicates import duplicates, packed
from onboarding._alike.ideas import Idea
from onboarding._alike.shelf import MOST, Entry, Shelf
from onboarding._alike.texts import Text, as_document
from onboarding._alike.topics import topic_of
from onboarding.matching import Document, LocalEmbedder, embedding_text
from onboarding.matching.lexicon import lexicon_for

HERE = Path(__file__).resolve().parent
CITIES = {
    "Cambridge": ("tables/cambridge_2017_ideas.csv", "en"),
    "Stuttgart": ("tables/stuttgart_2023_titles.csv", "de"),
    "Toulouse": ("pabulib/France_Toulouse_2024.pb", "fr"),
    "Warsaw": ("pabulib/Poland_Warszawa_2020_Wawer.pb", "pl"),
    "New York": ("tables/nyc_2012_2017_projects.csv", "en"),
    "Amsterdam": ("pabulib/Netherlands_Amsterdam_285.pb", "nl"),
}
TOPICS_TUNED_ON, TOPICS_HELD_OUT = ("Cambridge", "Toulouse"), ("Warsaw", "Amsterdam")
PROPOSALS, WAITING, WARM_UP, LOOK_UPS, LIMIT = 3000, 5000, 30, 100, 25

Case = tuple[str, set[int]]  # what she types, and the rows that count as found. None do for a new idea


@cache
def proposals(folder: Path, city: str) -> list[Document]:
    path = folder / CITIES[city][0]
    rows = read_proposals(path.read_bytes(), path.name).rows
    return [Document(n, row.title, row.description, tuple(row.topics)) for n, row in enumerate(rows)]


@cache
def entry(document: Document, language: str) -> Entry:
    return Entry(
        Text.of(document, lexicon_for(language)), LocalEmbedder().embed([embedding_text(document)])[0]
    )


def typed(document: Document) -> str:
    return f"{document.title}\n{document.description}"


class Town:
    def __init__(self, documents: Sequence[Document], language: str) -> None:
        self.documents, self.language = documents, language
        self.shelf = Shelf([entry(document, language) for document in documents])
        self.uses = Counter(stem for document in documents for stem in self._stems(document))
        self.vectors = [packed(entry(document, language).vector) for document in documents]
        self.weights = [self._weights(document) for document in documents]

    def hints(self, text: str, *, by_meaning: bool = True) -> list[int]:
        idea = Idea.read(text, self.language, by_meaning=by_meaning)
        return [self.documents[row].id for row in self.shelf.like(idea)] if idea else []

    def in_the_queue(self, text: str) -> list[int]:
        vector = packed(entry(as_document(text), self.language).vector)
        rows = duplicates(text, vector, [document.title for document in self.documents], self.vectors)
        return [self.documents[row].id for row in rows]

    def overlaps(self, text: str) -> list[tuple[int, float]]:
        hers = self._weights(as_document(text))
        cosines = (sum(hers[stem] * its[stem] for stem in hers.keys() & its) for its in self.weights)
        return Counter(dict(zip((d.id for d in self.documents), cosines, strict=True))).most_common(MOST)

    def _stems(self, document: Document) -> dict[str, int]:
        term = lexicon_for(self.language).term
        return dict.fromkeys(term(document.description[:400]), 1) | dict.fromkeys(term(document.title), 2)

    def _weights(self, document: Document) -> dict[str, float]:
        size, stems = len(self.documents) + 1, self._stems(document)
        weights = {stem: n * math.log(size / (1 + self.uses[stem])) for stem, n in stems.items()}
        length = math.hypot(*weights.values()) or 1
        return {stem: weight / length for stem, weight in weights.items()}


def compare(groups: dict[str, list[tuple[Town, Case]]]) -> None:
    """One bar serves all groups, as it does in FairFeed."""
    every = [(town, text, wanted) for cases in groups.values() for town, (text, wanted) in cases]
    unrelated = [(town, text) for town, text, wanted in every if not wanted]
    alarms = sum(bool(town.hints(text)) for town, text in unrelated)
    bar = [*sorted((town.overlaps(text)[0][1] for town, text in unrelated), reverse=True), 0][alarms]

    def by_overlap(town: Town, text: str) -> list[int]:
        nearest = town.overlaps(text)
        return [row for row, _ in nearest] if nearest[0][1] > bar else []

    methods = {
        "FairFeed": Town.hints,
        "word overlap": by_overlap,
        "no model": lambda town, text: town.hints(text, by_meaning=False),
        "staff's queue": Town.in_the_queue,
    }
    print(f"\n{'found, false hints':<20}", *(f"{name:>18}" for name in (*groups, "all")))
    for name, method in methods.items():
        counts = {group: Counter() for group in groups}
        for group, cases in groups.items():
            for town, (text, wanted) in cases:
                hints = method(town, text)
                if wanted:
                    counts[group].update(old=1, found=int(bool(wanted & {*hints})), hinted=int(bool(hints)))
                else:
                    counts[group].update(new=1, false=int(bool(hints)))
        columns = *counts.values(), sum(counts.values(), Counter())
        cells = ("{found}/{old}, {false}/{new}".format_map(column).rjust(18) for column in columns)
        print(f"{name:<20}", *cells, f" ({columns[-1]['hinted']} got some hint)")


def measure_hints(folder: Path, labels: dict) -> None:
    groups = {}
    for city, ideas in labels["cities"].items():
        town = Town(proposals(folder, city), CITIES[city][1])
        groups[city] = [
            (
                town,
                (
                    f"{idea['title']}\n{idea.get('description', '')}",
                    {idea["row"]} if "row" in idea else set(),
                ),
            )
            for idea in (*ideas["reworded"], *ideas["unrelated"])
        ]
    compare(groups)

    # Of each group that asks for the same, the first is typed, and the round has only the second.
    cambridge, same = proposals(folder, "Cambridge"), labels.get("cambridge_rows_that_ask_the_same", [])
    left_out = {row for first, _, *others in same for row in (first, *others)}
    town = Town([document for document in cambridge if document.id not in left_out], "en")
    new_york = [proposals(folder, "New York")[row] for row in labels["new_york_rows_absent_from_cambridge"]]
    cases = [(typed(cambridge[first]), {second}) for first, second, *_ in same]
    compare({"real texts": [(town, case) for case in (*cases, *((typed(d), set()) for d in new_york))]})


def measure_topics(folder: Path, city: str) -> None:
    """Every second proposal is typed, in a round that has none, twenty or all of the others."""
    language, documents = CITIES[city][1], [d for d in proposals(folder, city) if d.topics]
    topics = sorted({topic for document in documents for topic in document.topics})
    names = Shelf([entry(Document(0, topic), language) for topic in topics])
    asked = [(Idea.read(typed(d), language, by_meaning=True), d) for d in documents[1::2]]
    for known in ([], random.Random(2).sample(documents[::2], 20), documents[::2]):
        town, tags = Town(known, language), [[topics.index(topic) for topic in d.topics] for d in known]
        rows = ((idea and topic_of(idea, town.shelf, tags, names), d) for idea, d in asked)
        right = [topics[row] in d.topics for row, d in rows if row is not None]
        line = (
            f"{city}, {len(known)} proposals: {sum(right)} right of {len(right)} suggested for {len(asked)}"
        )
        if known:  # word overlap takes the nearest proposal's topic, where it is surest
            first = {document.id: document.topics[0] for document in known}
            guesses = sorted(((*town.overlaps(typed(d))[0], d) for _, d in asked), key=lambda g: -g[1])
            line += f"; word overlap {sum(first[pk] in d.topics for pk, _, d in guesses[: len(right)])}"
        print(line)


def measure_speed(folder: Path, postgres: str) -> bool:
    """No text is sent twice, and the server has seen few of their words. Figures are medians."""
    documents = [d for city in ("Cambridge", "New York") for d in proposals(folder, city)]
    described = list({d.title: d for d in documents if len(d.description) > 100}.values())
    asked = random.Random(1).sample(described, 2 * (WARM_UP + LOOK_UPS))
    times = defaultdict(list)
    with new_site(postgres) as site:
        with (path := site.folder / "town.csv").open("w", newline="") as file:
            lines = zip(range(PROPOSALS), cycle(d for d in documents if d not in asked))
            records = ([n, d.title, d.description, ";".join(d.topics)] for n, d in lines)
            csv.writer(file).writerows([["id", "title", "description", "topics"], *records])
        site.fairfeed("open_ideas", "--round", "town", "--access", "guest")
        site.fairfeed("import_proposals", path, "--round", "town")
        with site.serving(workers=1):
            client, api = Client(site.port), "/api/v1/rounds/town"
            client.token = client.call("POST", f"{api}/join/", {})["token"]
            for short, long in zip(asked[::2], asked[1::2], strict=True):
                for name, text in (("a title", short.title), ("with its description", typed(long)[:1000])):
                    client.call("POST", f"{api}/ideas/similar/", {"text": text})
                    times[name].append(client.seconds)
                for _ in range(5):
                    client.call("GET", "/healthz")
                    times["healthz"].append(client.seconds)
            print(f"{'the first look-up':<22}{times['a title'][0] * 1000:7.1f} ms")
            (path := site.folder / "more.csv").write_text("id,title\nnew,A sauna by the river")
            site.fairfeed("import_proposals", path, "--round", "town")
            client.call("POST", f"{api}/ideas/similar/", {"text": "Riverside sauna"})
            print(f"{'after a new proposal':<22}{client.seconds * 1000:7.1f} ms")
    healthz = median(times.pop("healthz")[WARM_UP:])
    ratios = {name: median(seconds[WARM_UP:]) / healthz for name, seconds in times.items()}
    for name, ratio in ratios.items():
        print(f"{name:<22}{ratio * healthz * 1000:7.1f} ms, {ratio:5.1f} times /healthz (at most {LIMIT})")

    waiting = [d for _, d in zip(range(WAITING), cycle(asked[:100]))]
    titles, vectors = [d.title for d in waiting], [packed(entry(d, "en").vector) for d in waiting]
    started = time.perf_counter()
    for document, vector in zip(asked[:20], vectors, strict=False):
        duplicates(typed(document), vector, titles, vectors)
    print(f"duplicates among {WAITING}{(time.perf_counter() - started) / 20 * 1000:8.1f} ms")
    return max(ratios.values()) <= LIMIT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=HERE.parents[1] / "shared/data", metavar="FOLDER")
    parser.add_argument("--held-out", action="store_true", help="never tune on these")
    parser.add_argument("--speed", action="store_true")
    parser.add_argument("--postgres", default=POSTGRES, metavar="URL", help="may create databases")
    options = parser.parse_args()
    if options.speed:
        return not measure_speed(options.data, options.postgres)
    name = "held_out" if options.held_out else "tuning"
    measure_hints(options.data, json.loads((HERE / f"data/ideas_{name}.json").read_text("utf-8")))
    print()
    for city in TOPICS_HELD_OUT if options.held_out else TOPICS_TUNED_ON:
        measure_topics(options.data, city)
    return 0


if __name__ == "__main__":
    sys.exit(main())
