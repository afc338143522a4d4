"""Whether the review of ideas slows down as they pile up: 5,000 waiting ideas against 500, in one run.

    python benchmarks/review_queue.py [FILE]

The file's proposals, or else the sample's, are repeated as ideas. Both rounds also have the same 100 proposals.
It runs in one process, on SQLite unless DATABASE_URL names an empty database. Figures are medians.
"""

import argparse
import os
import re
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from statistics import median

import django

SAMPLE = Path(__file__).resolve().parents[1] / "fairfeed_web/demo/sample_round.csv"
SIZES, PROPOSALS, REPEATS, AT_ONCE, LIMIT = (500, 5000), 100, 15, 1000, 1.25

times: dict[tuple[str, int], list[float]] = defaultdict(list)


@contextmanager
def timed(name: str, size: int) -> Iterator[None]:
    started = time.perf_counter()
    yield
    times[name, size].append(time.perf_counter() - started)


def measure(path: Path) -> None:
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.test import Client

    from fairfeed_web.citizens import joining
    from fairfeed_web.ideas import _alike, reviewing, sending
    from fairfeed_web.ideas.drafts import Draft
    from fairfeed_web.ideas.models import MAX_TITLE, Idea
    from fairfeed_web.imports.files import read_proposals
    from fairfeed_web.interests import indexing
    from fairfeed_web.rounds.admin.tools import tool_url
    from fairfeed_web.rounds.models import Round

    rows = read_proposals(path.read_bytes(), path.name).rows
    drafts = [Draft(row.title[:MAX_TITLE], row.description[:2000]) for row in rows]
    vectors = {draft: _alike.vector_of(draft.text) for draft in drafts}
    rounds = {}
    for size in SIZES:
        call_command("open_ideas", "--round", f"town-{size}", stdout=sys.stderr)
        round = rounds[size] = Round.objects.get(slug=f"town-{size}")
        skipped = PROPOSALS + REPEATS * SIZES.index(
            size
        )  # or the second round would find its texts in a cache
        texts = [*drafts[:PROPOSALS], *islice(cycle(drafts), skipped, skipped + size)]
        ideas = Idea.objects.bulk_create(
            Idea(round=round, vector=vectors[each], **each.texts) for each in texts
        )
        reviewing.accept(round, ideas[:PROPOSALS], by="clerk")
        indexing.index(round.pk)
    clerk = Client(SERVER_NAME="localhost")
    clerk.force_login(User.objects.create(username="clerk", is_staff=True, is_superuser=True))

    def opened(name: str, size: int, tool: str) -> str:
        with timed(name, size):
            page = clerk.get(tool_url(tool, rounds[size]))
        return re.findall(r'name="idea" value="([\d:]+)"', page.content.decode())[0]

    for _ in range(REPEATS):
        for size in SIZES:
            opened("open the queue", size, "ideas")
            opened("open the list", size, "ideas_list")
    unsent = cycle(reversed(drafts))
    for _ in range(REPEATS):
        for size, round in rounds.items():
            draft = next(unsent)
            seen = opened("open after a decision", size, "ideas")
            with timed("accept one", size):
                clerk.post(tool_url("ideas", round), {"idea": seen, "accept": "", "title": draft.title})
            citizen = joining.join(Round.objects.get(pk=round.pk))[0]
            sending.hints(citizen.round, draft.text)  # as she types
            with timed("send one", size):
                sending.send(citizen, draft)
    with timed("at once", AT_ONCE):
        reviewing.accept(round, round.ideas.waiting()[:AT_ONCE], by="clerk")
    indexing.index(round.pk)
    for draft in drafts[:REPEATS]:
        seen = opened("open among many proposals", size, "ideas")
        with timed("accept among many proposals", size):
            clerk.post(tool_url("ideas", round), {"idea": seen, "accept": "", "title": draft.title})
    if (accepted := round.proposals.count()) != PROPOSALS + AT_ONCE + 2 * REPEATS:
        raise RuntimeError(f"{accepted} ideas were accepted, so some decisions were refused.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path, nargs="?", default=SAMPLE)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"FAIRFEED_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "fairfeed_web.settings"}
        django.setup()
        measure(options.file)
    cost, (few, many) = {key: median(seconds) * 1000 for key, seconds in times.items()}, SIZES
    print(f"{'':<24}{few:>8,}{many:>11,}   ratio")
    ratios = {name: cost[name, many] / cost[name, few] for name, size in cost if size == few}
    for name, ratio in ratios.items():
        print(f"{name:<24}{cost[name, few]:5.0f} ms{cost[name, many]:8.0f} ms{ratio:8.2f}")
    at_once = cost["at once", AT_ONCE]
    singles = at_once / cost["accept one", many]
    print(f"Accepting {AT_ONCE:,} at once: {at_once:.0f} ms, as long as {singles:.0f} single ones.")
    for name, before in [("open", "open after a decision"), ("accept", "accept one")]:
        later = cost[f"{name} among many proposals", many]
        print(
            f"With those {AT_ONCE:,} proposals more, {before}: {later:.0f} ms, {later / cost[before, many]:.1f} times."
        )
    return ratios["open the queue"] > LIMIT


if __name__ == "__main__":
    sys.exit(main())
