"""A round at each step of the stages before and after the rating, so that their routes have work to do."""

from fairfeed_web.citizens import codes, joining
from fairfeed_web.feed import ratings
from fairfeed_web.ideas import reviewing
from fairfeed_web.rounds import phases
from fairfeed_web.voting import casting, delivering, setting_up
from fairfeed_web.voting._paper import entering
from tests.factories import import_csv, proposal_ids, reloaded
from tests.ideas.sending import open_the_rating, picture, round_for_ideas, send
from tests.voting import votes

WAITING_IDEA = "Unreviewed zeppelin mooring"


class Stages:
    """Adds its rounds to a city. In each, the city's citizen has an idea that is still waiting."""

    def __init__(self, city):
        self.city, self.neighbours = city, {}  # by round, the token of a citizen who only looks
        self.gathering = self._taking_ideas("gathering")
        self.waiting = self.gathering.ideas.get()
        self.twin, self.accepted, self.declined = (
            send(self.gathering, title) for title in (f"{WAITING_IDEA}s", "Ferry", "Castle")
        )
        reviewing.accept(self.gathering, [self.accepted], by="clerk")
        reviewing.decline(self.gathering, [self.declined], "Too dear", by="clerk")

        self.costing = self._shortlisted("costing")
        self.voting = self._voting("voting")
        self.paper = self._voting("paper", access="code")
        self.batch = entering.enter(self.paper, b"projects\nA", "A list at the door", by="clerk")
        votes.close(self.paper)
        self.sealed = self._voting("sealed")
        setting_up.publish_ballots(self.sealed, True, by="clerk")
        votes.seal(self.sealed)
        self.news = delivering.report(self.sealed, proposal_ids(self.sealed)[0], "done", "Open", by="clerk")

        self.votes = [self.costing, self.voting, self.paper, self.sealed]
        self.rounds = [self.gathering, *self.votes]

    def _taking_ideas(self, slug, **settings):
        round = round_for_ideas(slug, budget=1000, shortlist_size=3, **settings)
        import_csv(round, votes.PROPOSALS)
        hers, theirs = codes.issue(round, 2, by="clerk").codes if round.access == "code" else ("", "")
        self.neighbours[round] = joining.join(votes.fresh(round), theirs)[1]
        citizen, self.city.tokens[round] = joining.join(votes.fresh(round), hers)
        self.city.citizens[round] = citizen
        send(round, WAITING_IDEA, citizen=citizen, picture=picture())
        return round

    def _shortlisted(self, slug, **settings):
        round = self._taking_ideas(slug, **settings)
        open_the_rating(round)
        for proposal in proposal_ids(round)[:3]:
            ratings.rate(reloaded(self.city.citizens[round]), proposal, 1)
        phases.close_now(round, by="clerk")
        setting_up.set_up(round, by="clerk", announces_paper=round.access == "code")
        return round

    def _voting(self, slug, **settings):
        round = self._shortlisted(slug, **settings)
        setting_up.open_vote(round, by="clerk")
        casting.cast(reloaded(self.city.citizens[round]), proposal_ids(round)[:1])
        return round
