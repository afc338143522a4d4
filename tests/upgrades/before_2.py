"""Run by format version 2: a round under way, one that nobody has rated, and a sealed one under the jury."""

import io
import json
from importlib.resources import files

from calling import call

# isort: split
from django.core.management import call_command

from fairfeed_web.feed.models import Batch

TEXT = "My son has nothing to do in the evenings. Too much dog poo. No more parking please."
QUIET = {"stdout": io.StringIO(), "stderr": io.StringIO()}

call_command("migrate", verbosity=0)
sample = str(files("fairfeed_web.demo") / "sample_round.csv")
for slug, *options in (["begun"], ["unrated"], ["jury", "--feed=fairfeed_jury", "--shortlist=estimated"]):
    call_command("import_proposals", sample, "--round", slug, "--open", *options, **QUIET)


def citizen(slug, text, cards):
    token = call(slug, "POST", "join/")["token"]
    signals = call(slug, "POST", "interpret/", token, text=text)["signals"]
    call(slug, "PUT", "interests/", token, signals=signals)
    for number, card in enumerate(call(slug, "GET", "feed/", token)["cards"][:cards]):
        call(slug, "PUT", f"ratings/{card['id']}/", token, value=[1, 1, -1, 0][number % 4])
    return token, signals


for number in range(12):
    for slug in ("begun", "jury"):
        token, _ = citizen(slug, ["trees", "Sport & play", "bike lanes"][number % 3], 8)
    for card in call("jury", "GET", "proposals/", token)["results"][:3]:
        call("jury", "PUT", f"ratings/{card['id']}/", token, value=1)
call_command("close_round", "--round=jury", **QUIET)
call_command("export_results", "--round=jury", "--format=ratings", "--output=ratings.json", **QUIET)

facts = {"text": TEXT, "results": call("jury", "GET", "results/")}
for slug in ("begun", "unrated"):
    token, signals = citizen(slug, TEXT, 0)
    facts[slug] = {"token": token, "signals": signals, "feed": call(slug, "GET", "feed/", token)}
    Batch.objects.filter(citizen__round__slug=slug).delete()  # so that today's code has to rank again
print(json.dumps(facts))
