"""Sentences that change the subject. Each needs a chip of its own, or it would blur another's context."""

from dataclasses import replace

from onboarding.builtin.lexicon import Role
from onboarding.builtin.mentions import Mention, sentence_of
from onboarding.builtin.salience import saliences
from onboarding.builtin.verdicts import Verdict
from onboarding.builtin.words import as_typed
from onboarding.vocabulary import APART, Vocabulary

MOST_WANTS = 3
SENTENCES = 6  # that are compared


def other_concerns(
    mentions: list[Mention],
    wanted: list[Mention],
    refused: list[Mention],
    language: str,
    vocabulary: Vocabulary,
) -> list[Mention]:
    if not 0 < len(wanted) < MOST_WANTS or vocabulary.embed is None:
        return []
    taken = {mention.passage.sentence for mention in (*wanted, *refused)}
    needs = [m for m in mentions if m.passage.sentence not in taken and _is_a_need(m, mentions, vocabulary)]
    salience = saliences(needs, language, replace(vocabulary, embed=None))
    best: dict[int, Mention] = {}
    for mention in sorted(needs, key=lambda m: -salience[m]):
        best.setdefault(mention.passage.sentence, mention)
    if not best:
        return []
    heads = [*wanted, *best.values()][:SENTENCES]
    vectors = vocabulary.embed([as_typed(mention.passage.whole_sentence) for mention in heads])
    kept = list(range(len(wanted)))
    for number in range(len(wanted), len(heads)):
        is_new = not any(heads[number].stems & heads[other].stems for other in kept)
        if is_new and len(kept) < MOST_WANTS and (vectors[kept] @ vectors[number]).max() < APART:
            kept.append(number)
    return [heads[number] for number in kept[len(wanted) :]]


def _is_a_need(mention: Mention, mentions: list[Mention], vocabulary: Vocabulary) -> bool:
    if mention.is_name or mention.is_against or mention.verdict == Verdict.NOTHING:
        return False
    if any(Role.SHRUG in other.clause.cues for other in sentence_of(mention, mentions)):
        return False
    if mention.verdict == Verdict.COMPLAINT or mention.phrase.is_grievance:
        return True
    is_asked_for = any(m.is_asked_for and not m.is_against for m in mentions if m.passage is mention.passage)
    return is_asked_for and not mention.stems.isdisjoint(vocabulary.subjects)
