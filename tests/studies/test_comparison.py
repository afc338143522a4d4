import random

import numpy as np
import pytest
from scipy import stats

from fairfeed_web.feed import batches, ratings
from fairfeed_web.interests import services as interests
from fairfeed_web.studies import comparison, designing, estimates, measures, observing, tables
from onboarding.signals import Signal, Stance
from tests.factories import make_round
from tests.studies.scripts import enrol


def run_pilot(round, *, extra_cards, extra_trust):
    """Sixty scripted participants, who differ between the arms only by these two amounts."""
    study = designing.create(round, ["fairfeed", "fairfeed"], by="researcher")
    study.seed = 1
    study.save()
    chance, trust = random.Random(1), study.questions.get(key="trust_fair")
    for number in range(60):
        citizen = enrol(round)
        citizen.seed = number
        interests.confirm(citizen, [Signal("Green", Stance.WANT)])
        treated = citizen.cohort.name == "fairfeed 2"
        drawn = citizen.participant.judgements.values_list("proposal", flat=True)
        observing.save_check(citizen, {pk: chance.random() < 0.5 for pk in drawn})
        for card in batches.serve(citizen).cards[: chance.randint(1, 5) + treated * extra_cards]:
            ratings.rate(citizen, card.proposal_id, chance.choice([0, 1]))
        observing.save_answers(citizen, {trust: chance.randint(1, 3) + treated * extra_trust})
    return {measure.label: cells[1] for measure, cells in comparison.compare(tables.tables(study)).items()}


def test_a_planted_difference_is_found(round):
    found = run_pilot(round, extra_cards=3, extra_trust=1)
    for label, planted in [("Cards browsed", 3), ("The order of the proposals was fair.", 1)]:
        low, high = found[label].difference.interval()
        assert found[label].clear
        assert low < planted < high
    assert not found["Precision"].clear


def test_no_difference_is_found_where_there_is_none(round):
    found = run_pilot(round, extra_cards=0, extra_trust=0)
    assert sum(bool(cell.gap) for cell in found.values()) >= 12
    assert not any(cell.clear for cell in found.values())


def test_recall_allows_for_how_the_sample_was_drawn(db):
    # She is matched with the 20 green proposals of 60, and likes those and the 20 on transport.
    round = make_round(size=60)
    study = designing.create(round, ["fairfeed"], by="researcher")
    study.seed = 1
    study.save()
    liked = set(round.proposals.exclude(topics__name="Culture").values_list("pk", flat=True))
    for number in range(60):
        citizen = enrol(round)
        citizen.seed = number
        interests.confirm(citizen, [Signal("Green", Stance.WANT)])
        observing.save_check(
            citizen,
            {pk: pk in liked for pk in citizen.participant.judgements.values_list("proposal", flat=True)},
        )
    found = measures.measure(tables.tables(study), "fairfeed")
    low, high = found[measures.RECALL].interval()
    assert found[measures.PRECISION].value == 1
    assert low < 1 / 2 < high < 2 / 3  # unweighted, the sample would say two thirds


def test_a_difference_of_means_is_welchs():
    one, other = [3, 5, 4, 9, 6, 7], [1, 2, 2, 3, 2, 1, 4]
    ours = estimates.difference(*(estimates.ratio([(value, 1) for value in arm]) for arm in (one, other)))
    theirs = stats.ttest_ind(one, other, equal_var=False)
    assert (ours.p_value, *ours.interval()) == pytest.approx((theirs.pvalue, *theirs.confidence_interval()))


def test_intervals_hold_although_one_participants_cards_are_alike():
    chance, held = np.random.default_rng(1), 0
    for _ in range(400):
        cards = chance.integers(1, 20, 40)
        low, high = estimates.ratio(
            list(zip(chance.binomial(cards, chance.beta(1, 2, 40)), cards, strict=True))
        ).interval()
        held += low < 1 / 3 < high
    assert 0.92 < held / 400 < 0.98


def test_holm_stops_at_the_first_difference_that_falls():
    assert estimates.holm([0.04, 0.001, 0.03, 0.016]) == [False, True, False, True]


def test_a_handful_of_participants_get_no_interval(round, study):
    for _ in range(4):
        enrol(round, ["Green"])
    cells = [cell for cells in comparison.compare(tables.tables(study)).values() for cell in cells]
    assert {(cell.interval, cell.gap, cell.clear) for cell in cells} == {("", "", False)}
