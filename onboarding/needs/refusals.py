"""The grammar finds what may be a refusal, and meaning decides: "my english not good" is none."""

from collections.abc import Callable, Sequence

from onboarding.builtin.lexicon import Role
from onboarding.builtin.mentions import Mention, beside
from onboarding.builtin.refusals import WORDS
from onboarding.builtin.verdicts import Verdict
from onboarding.builtin.words import as_typed
from onboarding.matching.embedders import Vectors
from onboarding.needs import table

Embed = Callable[[Sequence[str]], Vectors]

SURE, DOUBTFUL = -0.15, -0.4  # of `Table.meaning_it`. Between them she is asked
CUES = 2  # words beside the thing in a blunt refusal, such as "I hate dogs"
BLUNT = 0.4  # what being blunt adds. If the thing is short too, meaning can only make it a question
MOST_HEARD = 6  # a longer run of refusals is a list, on which the grammar is reliable


def vector_of(mention: Mention, embed: Embed) -> Vectors:
    words = mention.passage.words, mention.passage.whole_sentence
    return embed([as_typed(part) for part in words]).mean(axis=0)  # type: ignore[no-any-return]


def second_opinion(mentions: list[Mention], embed: Embed) -> list[Mention]:
    """Turns into complaints the refusals that are none, and returns those that stay in doubt."""
    doubtful, heard = [], 0
    score: float | None = None
    for mention in mentions:
        if not mention.is_against:
            score = None
            continue
        # An item without cues of its own, as in "no murals or statues", goes the way of the one before.
        if mention.is_judged or score is None:
            heard += 1
            score = 1.0 if heard > MOST_HEARD else _score(mention, mentions, embed)
        is_asked_already = any(other.passage is mention.passage for other in doubtful)
        if score < DOUBTFUL or (score < SURE and is_asked_already):
            mention.verdict = Verdict.COMPLAINT
        elif score < SURE:
            doubtful.append(mention)
    return doubtful


def _score(mention: Mention, mentions: list[Mention], embed: Embed) -> float:
    is_alone = len(beside(mention, mentions)) == 1
    is_blunt = is_alone and mention.passage.length - len(mention.phrase.words) <= CUES
    is_blunt |= {Role.SUBJECT, Role.NOT, Role.WISH} <= set(mention.clause.cues)  # "I do not want"
    score = table.load().meaning_it(vector_of(mention, embed))
    is_curt = is_blunt and len(mention.phrase.words) <= WORDS
    return max(score + BLUNT, DOUBTFUL) if is_curt else score + BLUNT * is_blunt
