"""Matching, measured against the cities' own categories with the topics hidden.

    python benchmarks/matching.py [--data FOLDER] [--phrases] [--scale]

With FAIRFEED_EMBEDDING_MODEL (and OPENAI_BASE_URL, OPENAI_API_KEY) set, that model replaces the local one.
"""

import argparse
import csv
import os
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from onboarding._needs.index import NeedsIndex
from onboarding.matching import (
    Document,
    Embedder,
    EndpointEmbedder,
    Index,
    LocalEmbedder,
    embedding_text,
    grades,
    suggest_topics,
)
from onboarding.matching.embedders import Vectors
from onboarding.signals import Signal, Stance

PAGE = 10
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# For each city, a pattern for the fitting categories and its phrases, all model-labelled. The thresholds
# were chosen on "development"; "held out" was written after the rule and the word families were fixed, and
# must not be tuned on. "broad" (not held out) names whole categories, so only there can recall approach 1.
PHRASES = {
    "development": {
        "Cambridge": {
            "Streets": "bike lanes, safe bike lanes, parking, road safety, car traffic, crosswalks, "
            "potholes, better buses, fixing sidewalks, dangerous intersections, "
            "slowing down drivers, bike racks",
            "Parks": "playgrounds, dog parks, swimming, parks, basketball courts, sports fields, "
            "splash pads, outdoor exercise",
            "Environment": "recycling, trees, cleaner air, solar panels, composting, electric cars, "
            "saving energy, rain water",
            "Parks|Environment": "green spaces",
            "Community": "helping poor families, homelessness, public toilets, affordable housing",
            "Youth": "schools, computers for students, after school activities",
        },
        "Toulouse": {
            "mobilité": "pistes cyclables, vélo, ralentir les voitures, passages piétons",
            "Nature": "arbres, jardins partagés, fleurs, oiseaux",
            "Cadre": "jeux pour enfants, bancs, faire du sport",
            "Énergie": "panneaux solaires",
        },
    },
    "held out": {
        "Cambridge": {
            "Streets": "cycling, bus shelters, traffic lights, pedestrian safety, public transport, "
            "street signs, bike sharing, less congestion",
            "Parks": "tennis, places for kids to play, dogs, picnic areas, sports",
            "Environment": "renewable energy, litter, climate change, bees, reducing waste, flooding",
            "Community": "food for people in need, shelters for the homeless, health care",
            "Youth": "high school students, laptops, classroom furniture",
        },
        "New York": {
            "Educ|School|Youth": "smart boards, school bathrooms, auditoriums, laptops",
            "Park": "park benches, fitness equipment, ball fields",
            "Trans|Street": "bus stops, pedestrian safety, street repairs",
            "Safety|Housing": "surveillance",
            "Senior": "senior centers",
        },
        "Toulouse": {
            "mobilité": "sécurité des cyclistes, vitesse, trottoirs, circulation",
            "Nature": "végétaliser les rues, plantations, animaux sauvages",
            "Cadre": "aires de jeux, équipements sportifs",
        },
        "Warsaw": {
            "transit": "bezpieczne przejścia, remont ulicy",
            "greenery|environment": "zieleń, ptaki",
            "culture": "biblioteka, teatr",
            "sport": "gimnastyka",
        },
    },
    "broad": {
        "Cambridge": {
            "Streets": "streets and transport",
            "Parks": "parks and recreation",
            "Environment": "environment",
            "Youth": "youth and technology",
        },
        "New York": {"Educ|School": "education", "Park": "parks", "Trans|Street": "streets and transport"},
        "Toulouse": {"mobilité": "mobilité et transports", "Nature": "nature et biodiversité"},
        "Warsaw": {"sport": "sport", "culture": "kultura", "education": "edukacja"},
    },
}
NONSENSE = (
    "quantum submarines, asdfgh, xyzzy, medieval dragons, lorem ipsum, hello, 12345, sdkfj wpeoi, "
    "string theory, alien abduction, penguin tuxedos, cryptocurrency mining, opera on Jupiter, lol, mmmmm"
)


@dataclass
class City:
    language: str
    documents: list[Document]


def read_cities(data: Path) -> dict[str, City]:
    def table(name: str, title: str, description: str = "", topic: str = "") -> list[Document]:
        with (data / "tables" / name).open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file, skipinitialspace=True))
        return [
            Document(
                i, row[title], row.get(description, ""), tuple(filter(None, [row.get(topic, "").strip()]))
            )
            for i, row in enumerate(rows)
        ]

    def pabulib(name: str) -> list[Document]:
        projects = (data / "pabulib" / name).read_text("utf-8").split("PROJECTS\n")[1].split("VOTES\n")[0]
        return [
            Document(i, row["name"], topics=tuple(filter(None, row["category"].split(","))))
            for i, row in enumerate(csv.DictReader(projects.splitlines(), delimiter=";"))
        ]

    return {
        "Cambridge": City(
            "en", table("cambridge_2017_ideas.csv", "Project Title", "Project Description", "Committee")
        ),
        "New York": City("en", table("nyc_2012_2017_projects.csv", "Title", "Description", "Category")),
        "Toulouse": City("fr", pabulib("France_Toulouse_2024.pb")),
        "Warsaw": City("pl", pabulib("Poland_Warszawa_2020_Wawer.pb")),
        "Stuttgart": City("de", table("stuttgart_2023_titles.csv", "Titel")),
    }


def indexes(city: City, embedder: Embedder, vectors: Vectors) -> dict[str, Index]:
    hidden = [replace(document, topics=()) for document in city.documents]
    wordless = [Document(document.id, "") for document in city.documents]
    return {
        "words": Index(hidden, city.language),
        "embeddings": Index(wordless, city.language, embedder=embedder, vectors=vectors),
        "combined": NeedsIndex(hidden, city.language, embedder=embedder, vectors=vectors),
    }


def measure(index: Index, phrase: str, documents: Sequence[Document], pattern: str) -> list[float]:
    """Matches, their precision, the first page's expected precision, and recall."""
    fits = np.array([any(re.search(pattern, topic) for topic in document.topics) for document in documents])
    fit = index.fit(Signal(phrase, Stance.WANT))
    graded, hits = grades([(phrase, fit)]), fits[list(fit.matches)].sum()
    values = np.array([graded[d.id].value if d.id in graded else 0 for d in documents])
    # Equal grades go by lot, so each place counts for the average of its grade.
    page = np.mean([fits[values == value].mean() for value in np.sort(values)[-PAGE:]])
    return [len(fit.matches), hits / len(fit.matches) if fit.matches else np.nan, page, hits / fits.sum()]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells) + " |")


def report_phrases(cities: dict[str, City], built: dict[str, dict[str, Index]], each: bool) -> None:
    print_row("Phrases", "City", "Method", "Matches", "Precision", "First page", "Recall")
    for group, by_city in PHRASES.items():
        for name, by_pattern in by_city.items():
            for method, index in built[name].items():
                rows = {
                    phrase: measure(index, phrase, cities[name].documents, pattern)
                    for pattern, phrases in by_pattern.items()
                    for phrase in phrases.split(", ")
                }
                # A phrase without matches has no precision.
                count, *means = np.ma.masked_invalid([*rows.values()]).mean(axis=0).filled(np.nan)
                print_row(f"{group} ({len(rows)})", name, method, round(count), *means)
                if each and method == "combined":
                    for phrase, row in rows.items():
                        print_row(f"  {phrase}", name, method, *row)


def report_suggestions(name: str, city: City, embedder: Embedder, vectors: Vectors) -> None:
    topics = sorted({topic for document in city.documents for topic in document.topics})
    for label, keep in (("every second proposal tagged", 2), ("none tagged", 0)):
        given = [d if keep and d.id % keep else replace(d, topics=()) for d in city.documents]
        suggested = suggest_topics(given, topics, city.language, embedder=embedder, vectors=vectors)
        right = sum(topic in city.documents[id_].topics for id_, topic in suggested.items())
        untagged = sum(not document.topics for document in given)
        print(f"{name}, {label}: {len(suggested)} of {untagged} get a suggestion, {right} of them right")


def report_scale(city: City, embedder: Embedder, vectors: Vectors) -> None:
    for size in (2776, 50_000):
        rows = np.arange(size) % len(city.documents)
        documents = [replace(city.documents[row], id=i) for i, row in enumerate(rows)]
        stored, start = vectors[rows], time.process_time()
        index = NeedsIndex(documents, city.language, embedder=embedder, vectors=stored)
        built = time.process_time()
        index.match("trees")
        warm = time.process_time()
        index.match("safe bike lanes")
        phrase_seconds = time.process_time() - warm
        print(f"{size} proposals: built in {built - start:.2f} s, a phrase in {phrase_seconds:.3f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=DATA, help="the folder that holds tables/ and pabulib/")
    parser.add_argument("--phrases", action="store_true", help="add a row for each phrase")
    parser.add_argument("--scale", action="store_true", help="time the index on large rounds")
    options = parser.parse_args()
    if not (options.data / "tables").is_dir():
        parser.error(f"{options.data} has no tables/ folder; give the cities' files with --data.")
    model = os.environ.get("FAIRFEED_EMBEDDING_MODEL")
    embedder: Embedder = EndpointEmbedder(model, timeout=60) if model else LocalEmbedder()

    cities, start = read_cities(options.data), time.perf_counter()
    vectors = {name: embedder.embed([*map(embedding_text, city.documents)]) for name, city in cities.items()}
    print(f"{embedder.name}: {sum(map(len, vectors.values()))} proposals embedded", end=" ")
    print(f"in {time.perf_counter() - start:.1f} s\n")
    built = {name: indexes(city, embedder, vectors[name]) for name, city in cities.items()}
    report_phrases(cities, built, options.phrases)
    print()
    nonsense = NONSENSE.split(", ")
    for name in cities:
        found = {phrase: len(ids) for phrase in nonsense if (ids := built[name]["combined"].match(phrase))}
        print(f"{name}: {len(found)} of {len(nonsense)} nonsense phrases match something {found or ''}")
    print()
    for name in ("Cambridge", "Toulouse", "Warsaw"):
        report_suggestions(name, cities[name], embedder, vectors[name])
    if options.scale:
        report_scale(cities["Cambridge"], embedder, vectors["Cambridge"])


if __name__ == "__main__":
    main()
