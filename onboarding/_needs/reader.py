"""From her text to chips, with her whole sentences as the base. The grammar finds refusals and parts subjects."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from onboarding import builtin
from onboarding._needs import table
from onboarding._needs.labels import Labeller, opening_of
from onboarding._needs.refusals import Embed, second_opinion
from onboarding._needs.subjects import Subject, parted
from onboarding.builtin.chips import chosen
from onboarding.builtin.lexicon import OTHER, Role, lexicons
from onboarding.builtin.mentions import Mention, is_prose
from onboarding.builtin.phrases import JOINTS, Passage
from onboarding.builtin.stances import mentions_in
from onboarding.builtin.verdicts import SILENT, Verdict
from onboarding.matching.embedders import Vectors
from onboarding.signals import Signal, Stance, distinct
from onboarding.vocabulary import NO_ROUND, Vocabulary

CLEAN = 6  # words, at most, in a clean phrase
IRONY = 0.4  # of `Table.refusing`: a short text sounds like a refusal although the grammar finds none
SHORT = 12  # words
_SAY_NOTHING = {
    *JOINTS,
    Role.WISH,
    Role.MORE,
    Role.PLEASE,
    Role.SUBJECT,
    Role.BE,
    Role.LINK,
    Role.PRAISE,
    Role.NAME,
}


def understand(
    text: str,
    hints: Sequence[str] = (),
    vocabulary: Vocabulary = NO_ROUND,
    *,
    embed: Embed,
    at_hand: Collection[int] | None = None,
) -> builtin.Understood:
    """As `builtin.understand`. `embed` must be the local embedder's, in whose space the table lies.

    `at_hand` has the rows of the remedies that the round has proposals for, if that is known.
    """
    language, text, clauses = builtin.parse(text, hints, vocabulary)
    mentions = [mention for mention in mentions_in(clauses) if mention.phrase.text]
    embed = partial(_once, embed, {})
    hers = language if language != OTHER else next((hint[:2] for hint in hints if hint), vocabulary.language)
    label = Labeller(hers, embed, at_hand)
    if language == OTHER:
        signals = _by_meaning_alone(mentions, embed, label)
    else:
        signals = _with_grammar(mentions, language, replace(vocabulary, embed=None), embed, label)
    if not signals and (words := " ".join(text.split())):  # emoji, or "whatever helps people who struggle"
        signals = [guess] if (guess := label(words)).alternatives or guess.phrase != opening_of(words) else []
    return builtin.Understood(None if language == OTHER else language, text, _merged(signals))


def _with_grammar(
    mentions: list[Mention], language: str, vocabulary: Vocabulary, embed: Embed, label: Labeller
) -> list[Signal]:
    if not mentions:
        return []
    doubtful = second_opinion(mentions, embed)
    if ironic := _ironic(mentions, embed):
        return [
            Signal(ironic.phrase.text, Stance.WANT, context=Subject(ironic.passage.text).text, unsure=True)
        ]
    picks = chosen(mentions, language, vocabulary)
    settled = {
        mention: _question(mention, picks) if mention in doubtful else signal
        for mention, signal in picks.items()
        if signal.stance == Stance.AVOID or signal.unsure or mention.is_name
    }
    barred = {mention.passage for mention in settled if not mention.is_name or mention.is_against}
    barred |= {m.passage for m in mentions if Role.SHRUG in m.clause.cues or Role.INSTEAD in m.clause.before}
    wants = {mention: signal for mention, signal in picks.items() if mention not in settled}
    is_a_list = not is_prose(mentions) and all(_is_clean(s.phrase) and not s.context for s in wants.values())
    # Her sentence cannot be the base where it also holds a refusal, or several items without a comma.
    for mention, signal in wants.items():
        shares = is_a_list and sum(other.passage is mention.passage for other in wants) > 1
        if mention.passage in barred or shares:
            settled |= _items_in(signal, mention, mentions)
    barred |= {mention.passage for mention in settled if not mention.is_name}
    wants = {mention: signal for mention, signal in wants.items() if mention not in settled}

    found = [(mentions.index(mention), signal) for mention, signal in settled.items()]
    free = [m for m in mentions if m.passage not in barred and not m.is_name]
    if wants or any(m.verdict not in SILENT and not m.is_against and m.is_asked_for for m in free):
        items = {mention.passage for mention in wants if is_a_list}
        for subject in parted(list(_open_passages(mentions, barred)), free, items, embed):
            found.append((mentions.index(subject.mentions[0]), _want(subject, wants, label)))
    return [signal for _, signal in sorted(found, key=lambda pair: pair[0])]


def _items_in(signal: Signal, mention: Mention, mentions: list[Mention]) -> dict[Mention, Signal]:
    """The grammar takes "bike lanes trees" for one phrase where a refusal follows without a comma."""
    inside = [m for m in mentions if m.passage is mention.passage and m.phrase.text in signal.phrase]
    if len(inside) > 1 and " ".join(m.phrase.text for m in inside) == signal.phrase:
        return {m: Signal(m.phrase.text, Stance.WANT) for m in inside}
    return {mention: signal}


def _want(subject: Subject, picks: dict[Mention, Signal], label: Labeller) -> Signal:
    phrases = {m: picks[m].phrase for m in subject.mentions if m in picks and _is_clean(picks[m].phrase)}
    words = [word for passage in subject.passages for word in passage.words]
    for mention, phrase in phrases.items():
        rest = {word.role for word in words if word.text not in phrase}
        if rest <= _SAY_NOTHING | ({Role.LESS} if mention.phrase.is_grievance else set()):
            return Signal(phrase, Stance.WANT)
    is_terse = sum(passage.length for passage in subject.passages) <= CLEAN
    asked = [
        phrase
        for m, phrase in phrases.items()
        if is_terse or m.is_asked_for or m.verdict == Verdict.WANT or m.phrase.is_grievance
    ]
    return label(subject.text, asked)


def _is_clean(phrase: str) -> bool:
    is_a_quote = any(
        phrase.startswith(lexicon.mend.split("{}")[0] or "\n") for lexicon in lexicons().values()
    )
    return len(phrase.split()) <= CLEAN and not is_a_quote


def _question(mention: Mention, picks: Collection[Mention]) -> Signal:
    """With her whole sentence, unless another chip has a part of it."""
    passage = mention.passage
    is_shared = any(other is not mention and other.passage.sentence == passage.sentence for other in picks)
    passages = (
        [passage] if is_shared else [other for other in passage.text if other.sentence == passage.sentence]
    )
    return Signal(mention.phrase.text, Stance.WANT, context=Subject(passages).text, unsure=True)


def _ironic(mentions: list[Mention], embed: Embed) -> Mention | None:
    """The one thing in "Oh great, another statue. Just what we needed." It may be sincere, so she is asked."""
    passages = mentions[0].passage.text
    if len(mentions) > 1 or mentions[0].is_against or not 3 < sum(p.length for p in passages) <= SHORT:
        return None
    roles = {word.role for passage in passages for word in passage.words}
    is_an_aside = any(p.length and p is not mentions[0].passage for p in passages)
    if not (is_an_aside and Role.PRAISE in roles) or roles & {Role.NO, Role.NOT}:
        return None  # irony praises, in words of their own. A negation the grammar has weighed
    [score] = table.load().refusing(embed([Subject(passages).text]))
    return mentions[0] if score >= IRONY else None


def _open_passages(mentions: list[Mention], barred: set[Passage]) -> Iterator[Passage]:
    """In "Dog parks? No thanks", what names nothing goes the way of the passage before it."""
    naming, is_barred = {mention.passage for mention in mentions}, False
    for passage in mentions[0].passage.text:
        is_barred = passage in barred or (is_barred and passage not in naming)
        if passage.words and not is_barred:
            yield passage


def _by_meaning_alone(mentions: list[Mention], embed: Embed, label: Labeller) -> list[Signal]:
    """For a language without a grammar. All that she seems to refuse makes one question."""
    if not mentions:
        return []
    negated = list(dict.fromkeys(mention.passage for mention in mentions if mention.is_against))
    scores = table.load().refusing(embed([Subject([p]).text for p in negated])) if negated else []
    refusals = [
        passage for passage, score in zip(negated, scores, strict=True) if score > 0 or passage.length <= 3
    ]
    free = [mention for mention in mentions if mention.passage not in refusals]
    subjects = parted(list(_open_passages(mentions, set(refusals))), free, set(), embed) if free else []
    signals = [label(subject.text) for subject in subjects]
    if things := [mention.phrase.text for mention in mentions if mention.passage in refusals]:
        signals.append(Signal(opening_of(" & ".join(things)), Stance.AVOID, unsure=True))
    return signals


def _merged(signals: list[Signal]) -> list[Signal]:
    """Two subjects with one label become one chip, so that none of her words are lost."""
    return distinct(
        replace(signal, context=" ".join(s.context for s in signals if s.phrase == signal.phrase).strip())
        for signal in signals
    )


def _once(embed: Embed, known: dict[str, Vectors], texts: Sequence[str]) -> Vectors:
    if new := [text for text in dict.fromkeys(texts) if text not in known]:
        known.update(zip(new, embed(new), strict=True))
    return np.array([known[text] for text in texts])
