"""Rounds whose shortlist is ready for a final vote, and voters in them. Projects are named by their numbers."""

from fairfeed_web.citizens import codes, joining, revoking
from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.rounds import phases, record, stages
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import casting, sealing, setting_up
from fairfeed_web.voting._result import result_of
from fairfeed_web.voting.stage import VOTE
from tests import factories
from tests.results.voting import vote as rate

PROPOSALS = """id,title,cost,district,topics
A,Swimming pool,600,North,Sport
B,Skate park,400,North,Sport
C,Orchard,300,South,Green
D,Benches,100,South,Green
E,Mural,50,East,Culture
F,Fountain,200,East,Culture"""


def shortlisted(proposals=PROPOSALS, supports="ABCDE", **settings):
    """A closed round. By default A to E are on its shortlist, and its budget is 1,000."""
    settings = {"budget": 1000, "currency": "EUR", "shortlist_size": len(supports), "lot_seed": 7, **settings}
    round = factories.make_round(size=0, **settings)
    factories.import_csv(round, proposals)
    rate(round, supports=supports, verified=round.access != "guest")
    phases.close_now(round, by="clerk")
    return fresh(round)


def open_vote(access="guest", **rules):
    round = shortlisted(access=access)
    setting_up.open_vote(round, by="clerk", **rules)
    return fresh(round)


def fresh(round):
    return Round.objects.get(pk=round.pk)


def ids(round, numbers):
    known = dict(round.proposals.values_list("external_id", "pk"))
    return [known[number] for number in numbers]


def new_code(round):
    return codes.issue(round, 1, by="clerk").codes[0]


def voter(round, numbers="", code=""):
    """A citizen, who casts a ballot if `numbers` are given."""
    code = code or (new_code(round) if round.access == "code" else "")
    citizen = factories.reloaded(joining.join(fresh(round), code)[0])
    if numbers:
        casting.cast(citizen, ids(round, numbers))
    return citizen


def revoke(round, batch=1, revoked=True):
    """Returns what staff are told."""
    with record.changing(round, reason="A letter was stolen") as changes:
        chosen = VoterCode.objects.filter(batch__number=batch)
        revoking.set_revoked(round, chosen, revoked, label="a code", by="clerk")
    return " ".join(changes.consequences)


def close(round):
    stages.close_now(round, VOTE, by="clerk")


def seal(round):
    close(round)
    sealing.seal(round)
    return result_of(fresh(round))


def votes(result):
    return {number: row.verdict.votes for number, row in result.rows.items() if row.verdict.votes}


def cast_an_upset(round):
    """Under Equal Shares, B then loses with 6 votes, and C and D win with 4."""
    for numbers in ["AB"] * 6 + ["A"] + ["CD"] * 4:
        voter(round, numbers)
