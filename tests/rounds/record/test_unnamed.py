"""The record does not rely on a service to say which proposals it touches."""

import pytest

from fairfeed_web.rounds import record, topics
from fairfeed_web.rounds.models import Kind
from tests.results.voting import proposal

EDITS = {
    Kind.REWRITTEN: lambda chosen: chosen.update(cost=5),
    Kind.WITHDRAWN: lambda chosen: chosen.update(eligible=False),
    Kind.DETAILS: lambda chosen: chosen.get().topics.clear(),
    Kind.DELETED: lambda chosen: chosen.delete(),
}


@pytest.mark.parametrize("kind", EDITS)
def test_a_change_to_a_proposal_that_nobody_named_is_on_the_record(round, kind):
    with record.changing(round, [proposal(round, "0").pk]):
        EDITS[kind](round.proposals.filter(external_id="1"))
    assert round.changes.values_list("kind", "external_id").first() == (kind, "1")


def test_after_the_close_it_needs_a_reason(closed):
    with pytest.raises(record.ReasonNeeded), record.changing(closed):
        closed.proposals.filter(external_id="1").update(title="In secret")
    assert proposal(closed, "1").title == "Bike lane 1"


@pytest.mark.parametrize("name", ["Nature", "Culture"])
def test_renaming_or_merging_a_topic_is_one_entry(round, name):
    proposal(round, "0").topics.add(round.topics.get(name="Culture"))
    round.changes.all().delete()
    topics.rename(round.topics.get(name="Green"), name, by="clerk")
    assert [change.kind for change in round.changes.all()] == [Kind.TOPIC]
