"""Random sequences of staff actions, imports, ratings and clock changes, through the admin and the API."""

import io
import json
import tempfile
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db.models import F
from django.test import Client
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule, run_state_machine_as_test

from fairfeed_web.citizens import codes, joining
from fairfeed_web.feed.models import Rating, Tally
from fairfeed_web.results import auditing
from fairfeed_web.results.counting import tallying
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Change, Round
from fairfeed_web.rounds.record.blackout import texts_in
from tests.clients import Api, form_values
from tests.factories import make_round
from tests.rounds.record.machines import Clocked
from tests.rounds.record.test_blackout import tables

NUMBERS, TITLES = st.sampled_from("0123"), st.sampled_from(["Oaks", "A casino", "Benches"])
ANSWERS = st.sampled_from([{}, {"confirmed": ""}, *[{"confirmed": "", "public_reason": "Because"}] * 3])


class Town(Clocked):
    @initialize(feed=st.sampled_from([("fairfeed", "net"), ("fairfeed_jury", "estimated")]))
    def open_a_round(self, feed):
        self.round = make_round(
            size=4, access="code", shortlist_size=2, feed_rule=feed[0], shortlist_rule=feed[1]
        )
        self.voters = [
            Api(self.round).join(code=code) for code in codes.issue(self.round, 3, by="clerk").codes
        ]
        self.citizens = [joining.recognise("town", api.token).pk for api in self.voters]
        self.staff, self.user = Client(), User.objects.create_superuser("admin")
        self.staff.force_login(self.user)
        self.acknowledged, self.numbers, self.seals = {}, {}, {}
        self.secrets, self.gone, self.districts, self.damage = 0, [], {}, Counter()
        self.old_tab = self.tab()
        self.rate(0, "0", 1)

    def tab(self):
        return form_values(self.staff.get(tool_url("change", self.round)))

    def counted(self):
        """The result as it would be counted now, and the texts that have been rated."""
        round = Round.objects.get()
        texts = round.proposals.exclude(ratings=None).values_list(
            "pk", "external_id", "title", "description", "cost"
        )
        return tallying.count(round)[1].places, set(texts), round.closes_at

    def as_staff(self, action):
        before, lines = self.counted(), self.round.changes.count()
        action()
        assert self.counted() == before or self.round.changes.count() > lines

    def post(self, url, data):
        self.as_staff(lambda: self.staff.post(url, data))

    def proposal(self, number):
        return self.round.proposals.filter(external_id=number).values_list("pk", flat=True).first() or 0

    @rule(voter=st.integers(0, 2), number=NUMBERS, value=st.sampled_from([1, 1, 0, -1]))
    def rate(self, voter, number, value):
        self.voters[voter].get("feed/")
        if self.voters[voter].rate(pk := self.proposal(number), value).status_code == 200:
            self.acknowledged[self.citizens[voter], pk], self.numbers[pk] = value, number

    @rule(days=st.integers(1, 3))
    def time_passes(self, days):
        self.now += timedelta(days)
        self.staff.force_login(self.user)

    @rule(days=st.sampled_from([None, -0.5, 1, 2]), answer=ANSWERS, stale=st.booleans())
    def move_the_closing_time(self, days, answer, stale):
        closes_at = f"{self.now + timedelta(days):%Y-%m-%dT%H:%M}" if days else ""
        self.post(
            tool_url("change", self.round),
            (self.old_tab if stale else self.tab()) | {"closes_at": closes_at} | answer,
        )

    @rule(answer=ANSWERS)
    def change_the_rules(self, answer):
        self.post(
            tool_url("change", self.round), self.tab() | {"shortlist_size": 1, "reject_cap": 1} | answer
        )

    @rule(tool=st.sampled_from(["close", "privacy"]))
    def close_or_purge(self, tool):
        self.post(tool_url(tool, self.round), {"sure": "on"})

    @rule(number=NUMBERS, title=TITLES, renumbered=st.sampled_from("059"), answer=ANSWERS)
    def edit(self, number, title, renumbered, answer):
        data = {"title": title, "external_id": renumbered, "comments": 0, "cost": len(title)}
        self.post(f"/admin/rounds/proposal/{self.proposal(number)}/change/", data | answer)

    @rule(number=NUMBERS, restore=st.booleans(), reason=st.sampled_from(["", "Because"]))
    def withdraw_or_restore(self, number, restore, reason):
        url = tool_url("withdraw", self.round, query={"proposal": self.proposal(number)})
        self.post(url, {"reason": reason} | ({"restore": ""} if restore else {}))

    @rule(number=NUMBERS, answer=ANSWERS)
    def delete(self, number, answer):
        self.post(
            "/admin/rounds/proposal/",
            {"action": "delete_selected", "_selected_action": self.proposal(number)} | answer,
        )

    @rule(serial=st.sampled_from(["", 1, 2]), reinstate=st.booleans(), answer=ANSWERS)
    def revoke_or_reinstate(self, serial, reinstate, answer):
        data = {"batch": 1, "serial": serial} | ({"reinstate": ""} if reinstate else {})
        self.post(tool_url("revoke_codes", self.round), data | answer)

    @rule(
        rows=st.dictionaries(
            st.sampled_from("0129"), st.tuples(TITLES, st.sampled_from(["yes", "no"])), min_size=1
        )
    )
    def import_a_file(self, rows):
        lines = [f"{number},{title},{eligible}" for number, (title, eligible) in rows.items()]
        self.import_lines(["id,title,eligible", *lines])
        assert not self.round.proposals.filter(eligible=False, was_public=True, withdrawn_at=None).exists()

    def import_lines(self, lines, *options):
        def run():
            with tempfile.TemporaryDirectory() as folder, suppress(CommandError):
                (path := Path(folder) / "ideas.csv").write_text("\n".join(lines))
                quiet = {"stdout": io.StringIO(), "stderr": io.StringIO()}
                call_command("import_proposals", path, "--round", "town", *options, **quiet)

        self.as_staff(run)

    @rule(district=st.sampled_from(["North", "South"]), cost=st.integers(1, 3), with_id=st.booleans())
    def import_a_namesake(self, district, cost, with_id):
        lines = ["id,title,district,cost", f"{district[0]}1,New playground,{district},{cost}"]
        self.import_lines([line if with_id else line.partition(",")[2] for line in lines])
        playgrounds = dict(self.round.proposals.filter(title="New playground").values_list("pk", "district"))
        assert playgrounds.items() >= self.districts.items()
        assert len(set(playgrounds.values())) == len(playgrounds)
        self.districts = playgrounds

    @rule(number=NUMBERS)
    def black_out_a_phone_number(self, number):
        self.secrets += 1
        phone, url = f"55501{self.secrets:04}", f"/admin/rounds/proposal/{self.proposal(number)}/change/"
        yes = {"confirmed": "", "public_reason": "Because"}
        for title in (f"Ring {phone}", f"Oaks or ring {phone}", "Oaks"):
            self.post(url, {"title": title, "comments": 0} | yes)
        if entry := self.round.changes.filter(before__title=f"Ring {phone}").first():
            self.post(tool_url("record", self.round), {"black_out": entry.pk} | yes)
            self.gone.append(phone)

    @rule(number=st.sampled_from("0129"))
    def import_what_was_blacked_out(self, number):
        self.import_lines(["id,title", f"{number},Call {' or '.join(self.gone)}"], "--take-file")

    @rule(number=NUMBERS, more=st.sampled_from([1, 3000]))
    def damage_a_tally(self, number, more):
        for tally in Tally.objects.filter(proposal=self.proposal(number)):
            Tally.objects.filter(pk=tally.pk).update(supports=F("supports") + more)
            self.damage[tally.pk] += more

    @rule(answer=ANSWERS)
    def undo_the_import(self, answer):
        self.post(tool_url("import", self.round), {"undo": ""} | answer)

    @rule(answer=ANSWERS)
    def black_out(self, answer):
        rewrite = next(filter(texts_in, Change.objects.all()), None)
        self.post(tool_url("record", self.round), {"black_out": rewrite.pk if rewrite else 0} | answer)

    @invariant()
    def no_acknowledged_rating_is_lost_or_moved(self):
        stored = Rating.objects.values_list("citizen", "proposal", "value", "proposal__external_id")
        assert {(citizen, pk): value for citizen, pk, value, _ in stored} == self.acknowledged
        assert {pk: number for _, pk, _, number in stored} == self.numbers

    @invariant()
    def a_sealed_version_never_changes(self):
        now = {seal.version: (seal.sha256, json.loads(seal.document)) for seal in self.round.seals.all()}
        assert now.items() >= self.seals.items()
        self.seals = now

    @invariant()
    def what_was_blacked_out_is_in_no_table(self):
        for table, content in tables() if self.gone else ():
            assert not [phone for phone in self.gone if phone.encode() in content], table

    @rule()
    def the_seal_is_the_count_of_the_ballots(self):
        if (round := Round.objects.get()).phase == "closed":
            supports = Counter(
                Rating.objects.filter(value=1, citizen__revoked=False).values_list(
                    "proposal__external_id", flat=True
                )
            )
            for place in result_of(round).ranking.places:
                assert place.supports == supports[place.external_id]

    @rule()
    def the_audit_passes(self):
        """A step, and not an invariant, because it seals: some changes must find a closed round unsealed."""
        self.the_seal_is_the_count_of_the_ballots()
        for pk, more in self.damage.items():
            Tally.objects.filter(pk=pk, supports__gte=more).update(supports=F("supports") - more)
        self.damage.clear()
        assert auditing.audit(Round.objects.get()).differences == []


class AuditedTown(Town):
    def teardown(self):
        try:
            if hasattr(self, "round"):
                self.the_audit_passes()
        finally:
            super().teardown()


def test_nothing_changes_in_secret_whatever_staff_do(db, monkeypatch):
    monkeypatch.setattr("fairfeed_web.core.commands.SiteCommand.require_schema", lambda command: None)
    run_state_machine_as_test(AuditedTown, settings=settings(max_examples=15, stateful_step_count=25))
