from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed.ratings import rate
from fairfeed_web.rounds.models import Round


def vote(round, supports=(), neutrals=(), rejects=(), reason="", cohort="", **fields):
    """A new citizen rates proposals, which are named by their external ids."""
    round = Round.objects.get(pk=round.pk)
    citizen = Citizen.objects.create(
        round=round, cohort=round.cohorts.get_or_create(name=cohort)[0], **fields
    )
    ids = dict(round.proposals.values_list("external_id", "pk"))
    for value, numbers in [(1, supports), (0, neutrals), (-1, rejects)]:
        for number in numbers:
            rate(citizen, ids[number], value, reason)
    return citizen


def proposal(round, external_id):
    return round.proposals.get(external_id=external_id)


def change(round, **settings):
    Round.objects.filter(pk=round.pk).update(**settings)
    round.refresh_from_db()
