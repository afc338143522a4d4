import re
from decimal import Decimal

import pytest
from django.db import connection

from fairfeed_web.feed import storage
from fairfeed_web.rounds.api import ProposalSerializer
from tests.clients import Api
from tests.factories import make_round


def statements(action):
    made = []

    def record(execute, sql, *others):
        made.append(sql.strip())
        return execute(sql, *others)

    with connection.execute_wrapper(record):
        assert action().status_code == 200
    return [sql for sql in made if "SAVEPOINT" not in sql]


@pytest.mark.parametrize("size", [30, 300])
def test_query_counts_do_not_depend_on_the_rounds_size(db, client, size):
    round = make_round(size=size)
    Api(round).join().cards()  # a process loads a round's catalogue once
    api = Api(round).join()
    api.declare(want=["Green", "murals"], avoid=["Transport"])
    assert len(statements(lambda: api.get("feed/"))) == 6
    assert len(statements(lambda: api.get("feed/"))) == 2
    first, second, *_ = (card["id"] for card in api.cards())
    api.rate(first, 1)
    assert len(statements(lambda: api.rate(second, 1))) == 5
    assert len(statements(lambda: api.rate(second, 0))) == 5
    assert len(statements(lambda: client.get("/healthz"))) == 1
    client.cookies["citizen"] = api.token
    assert len(statements(lambda: client.get("/r/town/feed/"))) == 5  # one is the timetable


def test_a_rating_writes_and_locks_nothing_that_the_whole_round_shares(api, ids):
    api.rate(ids[0], 1)  # the round's very first rating freezes its rules
    made = statements(lambda: api.rate(ids[1], 1))
    assert [
        table
        for sql in made
        for table in re.findall(r"(?:INSERT INTO|DELETE FROM|(?<!DO )(?<!KEY )UPDATE) (\S+)", sql)
    ] == ["feed_rating", "feed_tally"]
    assert not [sql for sql in made if "KEY UPDATE" in sql and "JOIN" in sql]


def test_an_edited_proposal_is_not_served_from_memory(round, api):
    proposal = round.proposals.get(pk=api.cards()[0]["id"])
    proposal.title = "Another title"
    proposal.save()
    assert api.cards()[0]["title"] == "Another title"


def test_a_card_holds_what_the_serializer_would_give(round, ids):
    round.proposals.filter(pk=ids[0]).update(
        cost=Decimal("12.50"), picture="pictures/a.webp", link="https://example.org"
    )
    round.proposals.get(pk=ids[0]).topics.set(round.topics.all())
    round.proposals.get(pk=ids[1]).topics.clear()
    expected = ProposalSerializer(round.proposals.all().in_order(ids[:3]), many=True).data
    assert storage.eligible_records(ids[:3]) == {record["id"]: record for record in expected}
