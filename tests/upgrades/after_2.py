"""Run by today's code on what `before_2.py` left. Its assertions are the test."""

import json
import sys

from calling import call, holds

# isort: split
from django.core.management import call_command

from fairfeed_web.rounds.models import Round

facts = json.load(sys.stdin)
call_command("migrate", verbosity=0)

was = facts["begun"]
for card in was["feed"]["cards"]:
    del card["reasons"]  # sentences for her to read, which may be reworded
assert holds(was["feed"], call("begun", "GET", "feed/", was["token"]))
read = call("begun", "POST", "interpret/", was["token"], text=facts["text"])["signals"]
assert [(s["phrase"], s["matches"]) for s in read] == [(s["phrase"], s["matches"]) for s in was["signals"]]

# Where nobody had rated, her stored signals get today's order.
token = facts["unrated"]["token"]
cards = call("unrated", "GET", "feed/", token)["cards"]
chips = call("unrated", "GET", "interests/", token)["signals"]
promised = {(chip["examples"] or chip["closest"])[0] for chip in chips if chip["stance"] == "want"}
assert len(promised) == 2
assert promised <= {card["title"] for card in cards[:3]}

assert holds(facts["results"], call("jury", "GET", "results/"))
assert not call("jury", "GET", "results/")["rules"]["bounds_hints"]
assert [round.slug for round in Round.objects.filter(bounds_hints=True)] == ["unrated"]
call_command("recount", "ratings.json")
for slug in ("begun", "jury"):
    call_command("audit", "--round", slug)
