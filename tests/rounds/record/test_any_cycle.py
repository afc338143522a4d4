"""Random sequences through all three stages, in the admin and the API, held against a plain model.

Each begins in one of the stages, and is then played on to the seal and the purge. They are slow, so the
default is a few, and one fixed sequence that takes every step. BAD_INPUT_EFFORT=20 makes a long run.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule, run_state_machine_as_test

from fairfeed_web.citizens import codes
from fairfeed_web.ideas.models import Idea
from fairfeed_web.results import auditing
from fairfeed_web.results.tasks import seal_closed_rounds
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import setting_up
from fairfeed_web.voting._result import result_of
from fairfeed_web.voting.models import Ballot, PaperBatch, Project, SpentCode, Vote, VoteSeal
from fairfeed_web.voting.tasks import seal_closed_votes
from tests.bad_input.junk import EFFORT
from tests.clients import Api, form_values
from tests.factories import import_csv, make_round
from tests.rounds.record.machines import Clocked
from tests.rounds.record.test_blackout import tables

YES = {"confirmed": "", "public_reason": "Because"}
ANSWERS = st.sampled_from([YES, YES, YES, {"confirmed": ""}, {}])
PEOPLE, MOST = 5, 2
VOTERS, PICKS = st.integers(0, PEOPLE - 1), st.integers(0, 11)
TITLES = st.sampled_from(["Oaks", "A casino", "Benches"])
CHOICES = st.sets(st.integers(0, 3), min_size=1, max_size=MOST + 1)
STAGES = st.sampled_from(["vote", "ideas", "rating"])
STARTS = st.sampled_from(["vote", "ideas", "rating", "after the close", "after the seal"])


@dataclass
class Voter:
    code: str
    api: Api
    ballot: frozenset | None = None
    has_joined: bool = False
    revoked: bool = False
    erased: bool = False

    def may_act(self):
        """She joins when she first wants to do something, in whichever stage that is."""
        if not self.has_joined and (answer := self.api.post("join/", {"code": self.code})).status_code == 200:
            self.api.client.credentials(HTTP_AUTHORIZATION=f"Bearer {answer.json()['token']}")
            self.has_joined = True
        return self.has_joined and not (self.revoked or self.erased)


def one_of(items, pick):
    items = list(items)
    return items[pick % len(items)]


def while_vote_is(*steps):
    return precondition(lambda town: town.step in steps)


class Town(Clocked):
    def __init__(self):
        super().__init__()
        self.step, self.seals, self.secrets = None, {}, []
        self.ideas, self.authors, self.paper = {}, {}, {}

    @initialize(start=STARTS, paper=st.booleans(), counting=st.sampled_from(["equal-shares", "greedy"]))
    def begin(self, start, paper, counting):
        self.round = make_round(size=0, opens_at=None, access="code", shortlist_size=4, budget=10)
        import_csv(self.round, "id,title,cost\n0,Pool,6\n1,Orchard,5\n2,Mural,3")
        setting_up.set_up(self.round, by="clerk", announces_paper=paper, rule=counting, most=MOST)
        issued = codes.issue(self.round, PEOPLE, by="clerk").codes
        self.voters = [Voter(code, Api(self.round)) for code in issued]
        self.staff, self.user = Client(), User.objects.create_superuser("admin")
        self.staff.force_login(self.user)
        self.staff.post(tool_url("stages", self.round), {"stage": "ideas", "open": ""} | YES)
        for voter, title in enumerate(["Oaks", "Benches"]):
            self.send_an_idea(voter, title)
        self.decide(0, "accept", stale=False)
        stage = "vote" if start.startswith("after") else start
        while self.phase(stage) != "open":
            self.move_on()
        if stage == "vote":
            self.cast(0, {0, 1})
            self.cast(1, {1})
            self.enter_paper([(1, {2}), (2, {0}), (None, {3})])
        if start != stage:
            self.open_or_close("vote", "close", YES)
        if start == "after the seal":
            self.count_and_seal()

    def fresh(self):
        return Round.objects.get()

    def phase(self, stage):
        return next(window.phase for window in self.fresh().timetable if window.stage == stage)

    def on_the_ballot(self):
        return list(Project.objects.select_related("proposal"))

    def in_public(self):
        """All that staff may change only on the record."""
        round, vote = self.fresh(), Vote.objects.of(self.round)
        times = [(window.opens_at, window.closes_at, window.phase) for window in round.timetable]
        proposals = set(round.proposals.values_list("pk", "title", "cost", "eligible"))
        ideas = set(Idea.objects.values_list("pk", "status", "is_listed"))
        ballots = set(Ballot.objects.counted().values_list("receipt", "chosen"))
        projects = set(Project.objects.values_list("pk", "cost", "verdict", "status"))
        ballot = vote.step != "draft" and (vote.step, projects, [getattr(vote, name) for name in Vote.RULES])
        return times, proposals, ideas, ballots, ballot

    def as_staff(self, action):
        before, lines = self.in_public(), self.round.changes.count()
        outcome = action()
        assert self.round.changes.count() > lines or self.in_public() == before
        return outcome

    def post(self, tool, data, **query):
        return self.as_staff(lambda: self.staff.post(tool_url(tool, self.round, query=query), data))

    # The stages

    @rule(stage=STAGES, button=st.sampled_from(["open", "close"]), answer=ANSWERS)
    def open_or_close(self, stage, button, answer):
        if stage != "rating":
            self.post("stages", {"stage": stage, button: ""} | answer)
        else:
            self.post("checklist" if button == "open" else "close", {button: ""} | answer)

    @rule(stage=STAGES, days=st.sampled_from([2, 1, None, -0.5]), answer=ANSWERS)
    def move_the_times(self, stage, days, answer):
        """This reopens a closed stage. One that has not opened gets the day before as its opening."""
        tool, prefix = ("change", "") if stage == "rating" else ("stages", f"{stage}-")
        form = form_values(self.staff.get(tool_url(tool, self.round)), f"{prefix}closes_at")
        form[f"{prefix}closes_at"] = f"{self.now + timedelta(days):%Y-%m-%dT%H:%M}" if days else ""
        if self.phase(stage) == "draft":
            form[f"{prefix}opens_at"] = f"{self.now + timedelta((days or 2) - 1):%Y-%m-%dT%H:%M}"
        self.post(tool, form | answer)

    @rule(days=st.integers(1, 2))
    def time_passes(self, days):
        self.now += timedelta(days)
        self.staff.force_login(self.user)

    @rule()
    def the_worker_looks(self):
        seal_closed_rounds()
        self.as_staff(seal_closed_votes)

    @while_vote_is("draft")
    @rule()
    def move_on(self):
        """What staff would do next, so that the late stages are reached."""
        if self.phase("rating") == "draft":
            self.open_or_close("ideas", "close", YES)
            self.open_or_close("rating", "open", YES)
            for pick in range(4):
                self.rate(0, pick)
        elif self.phase("rating") == "open":
            self.open_or_close("rating", "close", YES)
        else:
            self.the_worker_looks()
            self.set_up_the_ballot(cost=4, button="open", answer=YES)

    # Ideas

    @rule(voter=VOTERS, title=TITLES)
    def send_an_idea(self, voter, title):
        allowed = (voter := self.voters[voter]).may_act() and self.phase("ideas") == "open"
        answer = voter.api.post("ideas/", {"title": title, "place": f"Quay {len(self.ideas)}"})
        standing = [pk for pk in self.ideas if self.authors[pk] is voter and self.ideas[pk] != "withdrawn"]
        assert (answer.status_code == 201) == (allowed and len(standing) < 3)
        if answer.status_code == 201:
            self.ideas[pk := answer.json()["id"]], self.authors[pk] = "waiting", voter

    @rule(pick=PICKS, title=TITLES | st.none())
    def change_or_withdraw_an_idea(self, pick, title):
        voter, route = self.authors[pk := one_of(self.ideas, pick)], f"ideas/{pk}/"
        allowed = voter.may_act() and self.ideas[pk] == "waiting"
        if title:
            assert (voter.api.put(route, {"title": title}).status_code == 200) == allowed
        else:
            voter.api.client.delete(voter.api.root + route)
            self.ideas[pk] = "withdrawn" if allowed else self.ideas[pk]

    @rule(
        pick=PICKS, button=st.sampled_from(["accept", "decline"]), stale=st.sampled_from([False] * 3 + [True])
    )
    def decide(self, pick, button, stale):
        waiting = [pk for pk, status in self.ideas.items() if status == "waiting"]
        idea = Idea.objects.get(pk=one_of(waiting if waiting and pick else self.ideas, pick))
        self.post("ideas_list", {"idea": f"{idea.pk}:{idea.version - stale}", button: "", "reason": "No"})
        too_late = button == "accept" and self.phase("rating") == "closed"
        if idea.pk in waiting and not (stale or too_late):
            self.ideas[idea.pk] = {"accept": "accepted", "decline": "declined"}[button]

    @rule(pick=PICKS, answer=ANSWERS)
    def reconsider(self, pick, answer):
        idea = Idea.objects.get(pk=one_of(self.ideas, pick))
        is_rated = idea.proposal and idea.proposal.ratings.exists()
        if "?idea=" in self.post("ideas_decided", {"reconsider": idea.as_seen} | answer).get("Location", ""):
            assert self.ideas[idea.pk] in ("accepted", "declined")
            assert not is_rated
            assert not self.authors[idea.pk].erased
            self.ideas[idea.pk] = "waiting"

    # Proposals

    def proposal(self, pick):
        return one_of(self.round.proposals.order_by("pk"), pick)

    @while_vote_is("draft")
    @rule(voter=VOTERS, pick=PICKS)
    def rate(self, voter, pick):
        voter, proposal = self.voters[voter], self.proposal(pick)
        allowed = voter.may_act() and self.phase("rating") == "open" and proposal.eligible
        assert (voter.api.rate(proposal.pk, 1).status_code == 200) == allowed

    @rule(pick=PICKS, reason=st.sampled_from(["Because", ""]))
    def withdraw_or_restore(self, pick, reason):
        proposal = self.proposal(pick)
        button = {} if proposal.eligible else {"restore": ""}
        self.post("withdraw", {"reason": reason} | button, proposal=proposal.pk)

    @rule(pick=PICKS, title=TITLES, cost=st.sampled_from([2, 9]), answer=ANSWERS)
    def correct(self, pick, title, cost, answer):
        url = f"/admin/rounds/proposal/{(proposal := self.proposal(pick)).pk}/change/"
        data = {"title": title, "cost": cost, "external_id": proposal.external_id, "comments": 0}
        self.as_staff(lambda: self.staff.post(url, data | answer))

    @rule(pick=PICKS)
    def black_out_a_phone_number(self, pick):
        phone = f"55501{len(self.secrets):04}"
        self.correct(pick, f"Ring {phone}", 2, YES)
        self.report(pick, "under_way", f"Ring {phone}")
        self.correct(pick, "Oaks", 2, YES)
        if entry := self.round.changes.filter(before__title=f"Ring {phone}").first():
            self.post("record", {"black_out": entry.pk} | YES)
            self.secrets.append(phone)

    # The final vote

    @rule(cost=st.sampled_from([4, 7, 11]), button=st.sampled_from(["save", "open"]), answer=ANSWERS)
    def set_up_the_ballot(self, cost, button, answer):
        form = form_values(self.staff.get(tool_url("ballot", self.round)))
        costs = {f"cost-{project.pk}": cost for project in self.on_the_ballot()[2:]}
        self.post("ballot", form | costs | {button: ""} | answer)

    def projects(self, picks):
        return {one_of(self.on_the_ballot(), pick) for pick in picks}

    @while_vote_is("open", "paper", "counting", "sealed")
    @rule(voter=VOTERS, picks=CHOICES)
    def cast(self, voter, picks):
        voter, chosen = self.voters[voter], self.projects(picks)
        is_valid = len(chosen) <= MOST and all(project.proposal.eligible for project in chosen)
        allowed = voter.may_act() and self.phase("vote") == "open" and is_valid
        ids = frozenset(project.pk for project in chosen)
        assert (voter.api.put("ballot/", {"chosen": list(ids)}).status_code == 200) == allowed
        voter.ballot = ids if allowed else voter.ballot

    @while_vote_is("open")
    @rule(ballots=st.dictionaries(VOTERS, CHOICES, min_size=2))
    def several_cast(self, ballots):
        for voter, picks in ballots.items():
            self.cast(voter, picks)

    def takes_paper(self):
        return Vote.objects.of(self.round).step in ("open", "paper")

    @while_vote_is("open", "paper", "counting", "sealed")
    @rule(rows=st.lists(st.tuples(st.none() | VOTERS, CHOICES), min_size=1, max_size=2))
    def enter_paper(self, rows):
        rows = [
            (None if voter is None else self.voters[voter], self.projects(picks)) for voter, picks in rows
        ]
        lines = [
            f"{voter.code if voter else ''};{' '.join(sorted(each.proposal.external_id for each in chosen))}"
            for voter, chosen in rows
        ]
        # Its last column, which is not read, makes each file another.
        file = SimpleUploadedFile("paper.csv", "\n".join([f"code;projects;at {self.now}", *lines]).encode())
        named = [voter for voter, _ in [*rows, *self.paper_ballots()] if voter]
        allowed = (
            self.takes_paper()
            and len({voter.code for voter in named}) == len(named)
            and not any(len(chosen) > MOST or (voter and voter.revoked) for voter, chosen in rows)
        )
        preview = self.staff.post(tool_url("paper", self.round), {"file": file})
        if 'name="token"' in preview.text:
            self.post(
                "paper", form_values(preview, "token") | {"safeguard": "A list at the door", "are_new": "on"}
            )
        if allowed:
            ballots = [(voter, frozenset(project.pk for project in chosen)) for voter, chosen in rows]
            self.paper[PaperBatch.objects.exclude(pk__in=self.paper).get().pk] = ballots

    @precondition(lambda town: town.paper)
    @rule(pick=PICKS, answer=ANSWERS)
    def undo_paper(self, pick, answer):
        self.post("paper", {"undo": (batch := one_of(self.paper, pick))} | answer)
        if answer and self.takes_paper():
            del self.paper[batch]

    @while_vote_is("open", "paper")
    @rule(answer=ANSWERS)
    def end_the_entry_of_paper(self, answer):
        self.post("paper", {"finish": ""} | answer)

    @while_vote_is("paper", "counting")
    @rule()
    def count_and_seal(self):
        self.end_the_entry_of_paper(YES)
        self.the_worker_looks()

    @while_vote_is("sealed")
    @rule(pick=PICKS, status=st.sampled_from(["done", "dropped"]), note=st.sampled_from(["News", ""]))
    def report(self, pick, status, note):
        self.post("winners", {"project": self.proposal(pick).pk, "status": status, "note": note})

    # Citizens

    @rule(voter=VOTERS, answer=ANSWERS)
    def revoke_or_reinstate(self, voter, answer):
        button = {"reinstate": ""} if (voter := self.voters[voter]).revoked else {}
        if self.post("revoke_codes", {"code": voter.code} | button | answer).status_code == 302:
            assert not VoteSeal.objects.exists()
            voter.revoked = not voter.revoked

    @rule(voter=VOTERS)
    def erase(self, voter):
        allowed = (voter := self.voters[voter]).may_act()
        assert (voter.api.client.delete(f"{voter.api.root}me/").status_code == 204) == allowed
        if allowed:
            self.forget(voter)

    @rule()
    def purge(self):
        self.post("privacy", {"sure": "on"})
        assert bool(self.fresh().purged_at) == VoteSeal.objects.exists()
        for voter in self.voters if self.fresh().purged_at else ():
            self.forget(voter)

    def forget(self, voter):
        if voter.revoked and not voter.erased:  # only the purge reaches her
            voter.ballot = None
        voter.erased = True
        for pk, status in self.ideas.items():
            if self.authors[pk] is voter and status == "waiting":
                self.ideas[pk] = "withdrawn"

    # The model, and what must always hold

    def paper_ballots(self):
        return [ballot for batch in self.paper.values() for ballot in batch]

    def ballots_that_count(self):
        online = [
            voter.ballot for voter in self.voters if voter.ballot and (voter.erased or not voter.revoked)
        ]
        on_paper = [
            ids for voter, ids in self.paper_ballots() if not (voter and (voter.ballot or voter.revoked))
        ]
        return online + on_paper

    @invariant()
    def all_is_well(self):
        self.stages_never_overlap()
        self.the_vote_never_goes_back_to_a_draft_or_from_its_seal()
        self.the_ideas_are_the_models_and_only_accepted_ones_are_proposals()
        self.the_counted_ballots_are_the_models()
        self.no_code_has_two_counted_ballots()
        self.a_seal_never_changes()
        self.the_sealed_result_is_the_count_of_the_models_ballots()

    def stages_never_overlap(self):
        for earlier, later in pairwise(self.fresh().timetable):
            if later.phase != "draft":
                assert earlier.phase == "closed"
                assert earlier.opens_at <= earlier.closes_at <= later.opens_at

    def the_vote_never_goes_back_to_a_draft_or_from_its_seal(self):
        was, self.step = self.step, Vote.objects.of(self.round).step
        assert was in (None, "draft") or self.step != "draft"
        assert was != "sealed" or self.step == "sealed"

    def the_ideas_are_the_models_and_only_accepted_ones_are_proposals(self):
        assert dict(Idea.objects.values_list("pk", "status")) == self.ideas
        published = self.round.proposals.exclude(external_id__in="012").values_list("idea", flat=True)
        assert set(published) == {pk for pk, status in self.ideas.items() if status == "accepted"}

    def the_counted_ballots_are_the_models(self):
        stored = [frozenset(Ballot.unpack(ballot.chosen)) for ballot in Ballot.objects.counted()]
        assert Counter(stored) == Counter(self.ballots_that_count())

    def no_code_has_two_counted_ballots(self):
        holders = Ballot.objects.counted().values_list("citizen__code", "code")
        used = [
            *(code for pair in holders for code in pair if code),
            *SpentCode.objects.values_list("pk", flat=True),
        ]
        assert len(set(used)) == len(used)

    def a_seal_never_changes(self):
        now = {seal.version: (seal.sha256, seal.document) for seal in self.round.seals.all()}
        now |= {
            ("vote", seal.pk): (seal.sha256, seal.document, seal.pabulib) for seal in VoteSeal.objects.all()
        }
        assert now.items() >= self.seals.items()
        self.seals = now

    def the_sealed_result_is_the_count_of_the_models_ballots(self):
        if VoteSeal.objects.exists():
            result, ballots = result_of(self.fresh()), self.ballots_that_count()
            assert result.turnout.ballots == len(ballots)
            for row in result.rows.values():
                assert row.verdict.votes == sum(row.project.pk in ids for ids in ballots)
            assert sum(row.project.cost for row in result.winners) <= result.vote.budget

    @rule()
    def the_audit_passes(self):
        """A step, and not an invariant, because it seals the shortlist."""
        assert auditing.audit(self.fresh()).differences == []

    def play_to_the_end(self):
        """Unless the sequence has left nothing to vote on."""
        for _ in range(3):
            if self.phase("vote") == "draft":
                self.move_on()
        if self.phase("vote") != "draft":
            self.cast(3, {0})
            self.open_or_close("vote", "close", YES)
            self.count_and_seal()
            self.all_is_well()
            self.purge()
            assert self.fresh().purged_at
        self.all_is_well()
        self.the_audit_passes()
        for table, content in tables() if self.secrets else ():
            assert not [phone for phone in self.secrets if phone.encode() in content], table

    def teardown(self):
        try:
            if self.step:
                self.play_to_the_end()
        finally:
            super().teardown()


@pytest.fixture(autouse=True)
def _site(db, settings, tmp_path):
    settings.DATA_DIR, settings.RATE_LIMITS = tmp_path, False


def test_the_whole_cycle_follows_the_model_whatever_anybody_does():
    effort = settings(max_examples=3 * EFFORT, stateful_step_count=25, phases=[Phase.generate])
    run_state_machine_as_test(Town, settings=effort)


EVERY_STEP = [
    (Town.begin, "ideas", True, "equal-shares"),
    (Town.change_or_withdraw_an_idea, 1, "A casino"),
    (Town.decide, 1, "decline", False),
    (Town.reconsider, 1, YES),
    (Town.open_or_close, "ideas", "close", YES),
    (Town.move_the_times, "ideas", 1, YES),  # reopens it
    (Town.send_an_idea, 2, "Benches"),
    (Town.move_the_times, "rating", 2, YES),
    (Town.time_passes, 1),  # which closes the one, and opens the other
    *[(Town.rate, 0, pick) for pick in range(4)],
    (Town.time_passes, 1),
    (Town.move_the_times, "vote", 2, YES),
    (Town.the_worker_looks,),
    (Town.set_up_the_ballot, 4, "save", YES),
    (Town.time_passes, 1),
    (Town.move_the_times, "rating", 1, YES),  # too late
    (Town.several_cast, {0: {0, 1}, 1: {1}, 2: {2, 3}, 3: {0}}),
    (Town.cast, 0, {3}),
    (Town.enter_paper, [(1, {2}), (2, {0}), (4, {1}), (None, {3})]),
    (Town.erase, 2),
    (Town.revoke_or_reinstate, 2, YES),
    (Town.revoke_or_reinstate, 3, YES),
    (Town.withdraw_or_restore, 1, "Because"),
    (Town.time_passes, 1),
    (Town.enter_paper, [(None, {0})]),
    (Town.undo_paper, 1, YES),
    (Town.move_the_times, "vote", 1, YES),  # reopens it
    (Town.cast, 4, {0}),
    (Town.open_or_close, "vote", "close", YES),
    (Town.end_the_entry_of_paper, YES),
    (Town.purge,),  # too early
    (Town.the_worker_looks,),
    (Town.revoke_or_reinstate, 3, YES),  # too late
    (Town.move_the_times, "vote", 1, YES),  # likewise
    (Town.black_out_a_phone_number, 3),
    (Town.erase, 0),
]


def test_a_cycle_in_which_everything_happens_follows_the_model():
    town = Town()
    try:
        for step, *arguments in EVERY_STEP:
            step(town, *arguments)
            town.all_is_well()
        lines = set(town.round.changes.values_list("stage", "kind"))
        assert {("ideas", "reopened"), ("vote", "reopened"), ("vote", "paper_undone")} <= lines
        assert (town.step, len(town.ballots_that_count()), len(town.secrets)) == ("sealed", 5, 1)
    finally:
        town.teardown()
