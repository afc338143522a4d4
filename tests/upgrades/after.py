"""Run by today's code on what `before.py` left. Its assertions are the test."""

import json
import sys
from pathlib import Path

from calling import call, holds

# isort: split
from django.core.management import call_command

from fairfeed_web.citizens import revoking
from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.lab.models import Job
from fairfeed_web.results.models import Seal
from fairfeed_web.rounds.models import Round

facts = json.load(sys.stdin)
call_command("migrate", verbosity=0)
assert [(seal.round.slug, seal.version) for seal in Seal.objects.all()] == [("closed", 1)]
assert holds(facts["results"], call("closed", "GET", "results/"))
assert any(row["shortlisted"] and not row["supports"] for row in facts["results"]["proposals"])
call_command("recount", "ratings.json")

call_command("export_study", "--round=pilot", "--output=study-now.json")
then, now = (json.loads(Path(name).read_text()) for name in ("study.json", "study-now.json"))
assert all(column in now["codebook"] for column in then.pop("codebook"))
assert holds(then, now)
job = Job.objects.get()
assert (job.status, job.summary, job.parsed().run_count) == ("done", facts["summary"], 1)

for slug in ("open", "pilot"):
    was = facts[slug]
    assert holds(was["feed"], call(slug, "GET", "feed/", was["token"]))
    assert holds(
        was["ratings"],
        call(slug, "GET", "ratings/", call(slug, "POST", "join/", code=was["codes"][0])["token"]),
    )
    assert (
        call(slug, "PUT", f"ratings/{was['feed']['cards'][0]['id']}/", was["token"], value=1)["supports"] == 4
    )
    assert call(slug, "GET", "interests/", was["token"])["signals"][0]["matches"] == 15
    assert call(slug, "POST", "join/", code=was["codes"][2])["code"] == "bad_code"
    assert call(slug, "POST", "join/", code=was["codes"][4])["verified"]

round = Round.objects.get(slug="open")
assert not call("open", "GET", f"proposals/{round.proposals.get(external_id='29').pk}/")["eligible"]
batch = VoterCode.objects.filter(batch__round=round)
for revoked in (True, False):
    revoking.set_revoked(round, batch, revoked, label="batch 1", by="clerk")
assert [code.serial for code in batch.filter(revoked=True)] == [3]
for slug in ("open", "closed", "pilot"):
    call_command("audit", "--round", slug)
