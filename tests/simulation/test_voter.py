import numpy as np

from simulation.engine import voter as model
from simulation.model.parameters import Behaviour

VOTER = model.Voter(*(getattr(Behaviour(), name) for name in model.Voter._fields))


def test_the_shortcut_for_a_support_decides_as_the_formula_does_however_close_the_roll():
    for relevance in np.linspace(-2, 3, 2001):
        chance = model.support_chance(VOTER, model.fit(VOTER, relevance, 0.5), 0.2, 0.9)
        rolls = (chance - 0.02, chance * (1 - 1e-12), chance, chance + 0.02)
        decided = [model.supports(VOTER, rolled, relevance, 0.5, 0.2, 0.9) for rolled in rolls]
        assert decided == [True, True, False, False]
