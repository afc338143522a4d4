"""The grammar finds what may be a refusal, and meaning decides: "my english not good" is none."""

from collections.abc import Callable, Sequence

from onboarding._needs import table
from onboarding.builtin.lexicon import Role
from onboarding.builtin.mentions import Mention, beside
from onboarding.builtin.refusals import PASSAGE, WORDS
from onboarding.builtin.verdicts import Verdict
from onboarding.builtin.words import as_typed
from onboarding.matching.embedders import Vectors

Embed = Callable[[Sequence[str]], Vectors]

SURE, DOUBTFUL = -0.15, -0.4  # of `Table.meaning_it`. Between them she is asked
CUES = 2  # words beside the thing in a blunt refusal, such as "I hate dogs"
BLUNT = 0.4  # what being blunt adds. Meaning can then only make it a question
LAMENT = 0.35  # what it takes off that she may only be lamenting
RUN_ON = 0.5  # the same, where the refusal only runs on past a comma
MOST_HEARD = 6  # a longer run of refusals is a list, on which the grammar is reliable


def vector_of(mention: Mention, embed: Embed) -> Vectors:
    words = mention.passage.words, mention.passage.whole_sentence
    return embed([as_typed(part) for part in words]).mean(axis=0)  # type: ignore[no-any-return]


def second_opinion(mentions: list[Mention], embed: Embed) -> list[Mention]:
    """Turns into complaints the refusals that are none, and returns those that stay in doubt."""
    doubtful: list[Mention] = []
    heard = 0
    score: float | None = None
    for mention in mentions:
        if mention.verdict == Verdict.NOTHING and _is_declined(mention):  # "…, so please do not build one"
            mention.verdict = Verdict.AVOID
        if not mention.is_against:
            score = None
            continue
        # An item without cues of its own, as in "no murals or statues", goes the way of the one before.
        if mention.is_judged or score is None:
            heard += 1
            score = 1.0 if heard > MOST_HEARD else _score(mention, mentions, embed)
        elif mention.clause.joint == Role.COMMA and mention.passage.length > len(mention.phrase.words) + 1:
            # More than an item, as in "no dogs, something for the children": it is heard by itself.
            [score] = table.load().refusing(embed([as_typed(mention.passage.words)]))
            score -= RUN_ON
        is_asked_already = any(other.passage is mention.passage for other in doubtful)
        if score < DOUBTFUL or (score < SURE and is_asked_already):
            mention.verdict = Verdict.COMPLAINT
        elif score < SURE:
            doubtful.append(mention)
    return doubtful


def _score(mention: Mention, mentions: list[Mention], embed: Embed) -> float:
    is_alone, is_short = len(beside(mention, mentions)) == 1, len(mention.phrase.words) <= WORDS
    is_blunt = is_alone and is_short and mention.passage.length - len(mention.phrase.words) <= CUES
    score = table.load().meaning_it(vector_of(mention, embed))
    if _is_all_that_she_says(mention, mentions) and not _is_declined(mention):
        return score - LAMENT
    return max(score + BLUNT, DOUBTFUL) if is_blunt or _is_declined(mention) else score


def _is_all_that_she_says(mention: Mention, mentions: list[Mention]) -> bool:
    """At some length, and with no wish beside it: "sick of tripping over bikes in our hallway"."""
    has_a_wish = any(other.verdict == Verdict.WANT for other in mentions)
    is_fed_up = not {Role.DISLIKE, Role.ENOUGH, Role.LESS}.isdisjoint(mention.clause.cues)
    return is_fed_up and not has_a_wish and len(mention.passage.whole_sentence) > PASSAGE


def _is_declined(mention: Mention) -> bool:
    """As in "I do not want one" and "please do not build one"."""
    cues = set(mention.clause.cues)
    return {Role.NOT, Role.WISH} <= cues and not cues.isdisjoint({Role.SUBJECT, Role.PLEASE})
