"""From everything that she names to one signal for each thing that she cares about.

Each item of a list is such a thing. Prose names much in passing, so there only the most telling phrases become
chips, and the words around them stay with them as their context.
"""

import math
from collections import defaultdict
from itertools import takewhile

from onboarding.builtin.concerns import other_concerns
from onboarding.builtin.lexicon import OTHER, Lexicon, Role, lexicons
from onboarding.builtin.mentions import TERSE, Mention, beside, is_an_item, is_prose, letters, sentence_of
from onboarding.builtin.phrases import JOINTS, Passage
from onboarding.builtin.refusals import doubtful_refusals, plain_refusals
from onboarding.builtin.salience import saliences
from onboarding.builtin.verdicts import SILENT, Verdict
from onboarding.builtin.words import NAMING, Word, as_typed
from onboarding.signals import MAX_PHRASE_LENGTH, Signal, Stance
from onboarding.vocabulary import Vocabulary, fold

FROM_PROSE = 3
TELLING = 2.5  # the salience that a phrase in prose needs, unless it is the best
LABEL = 9  # words


def chips(mentions: list[Mention], language: str, vocabulary: Vocabulary) -> list[Signal]:
    mentions = [mention for mention in mentions if mention.phrase.text]
    if language == OTHER:
        return _for_her_to_choose(mentions)
    return list(chosen(mentions, language, vocabulary).values())


def chosen(mentions: list[Mention], language: str, vocabulary: Vocabulary) -> dict[Mention, Signal]:
    for mention in mentions:
        if mention.is_against and _says_where(mention, mentions, vocabulary):
            mention.verdict = Verdict.WANT
    refused = plain_refusals(mentions)
    # A bare mention gives way to a verdict on the same thing: "Flags again? No flags."
    settled = {mention.phrase.text.casefold() for mention in refused}
    mentions = [m for m in mentions if m.verdict or m.phrase.text.casefold() not in settled]
    names = [m for m in mentions if m.is_name and not m.is_against]
    doubtful = doubtful_refusals(mentions, refused)
    named = [m for m in mentions if m not in (*names, *refused, *doubtful)]
    wanted = _wanted(named, mentions, language, vocabulary, is_needed=not (names or refused or doubtful))
    wanted += other_concerns(mentions, wanted, [*refused, *doubtful], language, vocabulary)

    contexts = _contexts([*wanted, *doubtful], mentions, refused)
    signals = {}
    for mention in mentions:
        if mention in wanted:
            label = _label(mention, [m for m in named if m not in wanted], lexicons()[language])
            context = _beyond(
                label,
                contexts[mention],
                is_problem=mention.phrase.is_grievance,
                is_listed=mention.is_asked_for,
            )
            signals[mention] = Signal(label, Stance.WANT, context=context)
        elif mention in doubtful:
            context = as_typed(contexts[mention])
            signals[mention] = Signal(mention.phrase.text, Stance.WANT, context=context, unsure=True)
        elif mention in (*names, *refused):
            signals[mention] = Signal(
                mention.phrase.text, Stance.AVOID if mention in refused else Stance.WANT
            )
    return signals


def _says_where(mention: Mention, mentions: list[Mention], vocabulary: Vocabulary) -> bool:
    """In "too much litter in Westmoor" she is against the litter, and cares about the district."""
    is_district = mention.is_name and fold(mention.phrase.text) not in map(fold, vocabulary.topics)
    return is_district and len(beside(mention, mentions)) > 1


def _for_her_to_choose(mentions: list[Mention]) -> list[Signal]:
    """In a language that the reader does not know, a chip is a whole passage, so that she can judge it."""
    passages: dict[Passage, list[Mention]] = defaultdict(list)
    for mention in mentions:
        passages[mention.passage].append(mention)
    return [
        Signal(
            _shortened(as_typed(_span(first, last))),
            Stance.AVOID if last.is_against or first.is_against else Stance.WANT,
            unsure=True,
        )
        for first, last in ((inside[0], inside[-1]) for inside in passages.values())
    ]


def _wanted(
    named: list[Mention], mentions: list[Mention], language: str, vocabulary: Vocabulary, *, is_needed: bool
) -> list[Mention]:
    spoken = [m for m in named if m.verdict not in SILENT and not m.is_against]
    if not spoken:
        spoken = [m for m in named if m.verdict == Verdict.ABOUT_HER and not m.phrase.is_person]
    if not spoken and is_needed:
        spoken = [m for m in named if Role.SHRUG not in m.clause.cues and _states_a_need(m)]

    picked: list[Mention] = []
    for mention in _items(spoken, mentions):
        if all(_words(mention) != _words(other) for other in picked):
            picked.append(mention)
    if others := [mention for mention in spoken if mention not in picked]:
        salience = saliences(named, language, vocabulary)
        for mention in sorted(others, key=lambda m: -salience[m]):
            is_new = not any(mention.stems & m.stems or mention.passage is m.passage for m in picked)
            is_telling = mention.is_asked_for and salience[mention] >= TELLING and len(picked) < FROM_PROSE
            is_the_point = salience[mention] > max((salience[m] for m in picked), default=-math.inf)
            is_the_point &= not (picked and mention.phrase.is_bare_word)
            if is_new and (is_telling or is_the_point):
                picked.append(mention)
    return picked


def _states_a_need(mention: Mention) -> bool:
    return not mention.phrase.is_person or _denies(mention.passage)


def _words(mention: Mention) -> set[str]:
    return {word.key.removesuffix("s") for word in mention.telling}


def _denies(passage: Passage) -> bool:
    return any(word.role in (Role.NO, Role.NOT, Role.LACK, Role.HARDLY) for word in passage.words)


def _items(spoken: list[Mention], mentions: list[Mention]) -> list[Mention]:
    """Amid prose, only what a plain sentence asks for in so many words."""
    things = [mention for mention in spoken if mention.stems and mention.letters > 2]
    if not is_prose(mentions):
        return [mention for mention in things if is_an_item(mention, mentions)]
    if len(mentions) <= 5 and letters(mentions) <= 2 * TERSE and any(m.is_asked_for for m in spoken):
        alone = [mention for mention in things if len(beside(mention, mentions)) == 1]
        return [m for m in alone if m.is_judged or m.passage.length <= len(m.phrase.words) + 1]
    asking = {mention.passage.sentence for mention in spoken if mention.is_asked_for}
    return [
        mention
        for mention in things
        if mention.passage.sentence in asking and mention.verdict
        if not mention.phrase.is_bare_word or (mention.is_judged and mention.is_asked_for)
        if is_an_item(mention, mentions) and not is_prose(sentence_of(mention, mentions))
    ]


def _label(mention: Mention, unused: list[Mention], lexicon: Lexicon) -> str:
    """Her phrase, with its neighbours while it stays short. A problem is worded as the wish for its remedy."""
    phrase = mention.phrase
    others = [m for m in unused if m.passage is mention.passage and m.verdict not in SILENT]
    first, *_, last = sorted([mention, mention, *others], key=lambda m: _place(m, 0))
    words = _span(first, last)
    if len(words) > LABEL or any(word.role == Role.NAME for word in words):
        words = phrase.words

    text, head = as_typed(words), list(takewhile(lambda word: word.role != Role.LINK, words))
    is_about_her = phrase.words[-1].role == Role.PERSON and all(
        word.role != Role.LINK for word in phrase.words
    )
    rest = [word.role for word in mention.passage.words[_place(mention, -1) + 1 :]]
    misbehaves = mention.verdict is None and rest[:2] == [Role.BE, Role.NOT] and not NAMING.isdisjoint(rest)
    if (
        (is_about_her and _denies(mention.passage))
        or (phrase.is_grievance and lexicon.negates(phrase.words[0].key))
        or (misbehaves and mention.passage.length <= LABEL)  # "cars should not park on the bike lanes"
    ):
        text, wording = as_typed(w for w in mention.passage.words if w.role not in JOINTS), lexicon.mend
    elif phrase.is_complaint or any(word.role == Role.FAULT for word in phrase.words[:2]):
        wording = lexicon.mend
    elif phrase.is_grievance and words == phrase.words and len(head) <= 2:
        wording = lexicon.fewer if head[-1].ends_phrase else lexicon.less
    else:
        wording = "{}"
    return wording.format(_shortened(text, MAX_PHRASE_LENGTH - len(wording) + 2))


def _contexts(
    owners: list[Mention], mentions: list[Mention], refused: list[Mention]
) -> dict[Mention, list[Word]]:
    """Each passage goes to the chip before it, or the first in its sentence. What she refuses goes to none."""
    shrugged = [m for m in mentions if Role.SHRUG in m.clause.cues or Role.INSTEAD in m.clause.before]
    barred = {mention.passage for mention in [*refused, *shrugged]}
    naming = {mention.passage for mention in mentions}
    contexts: dict[Mention, list[Word]] = defaultdict(list)
    if not (in_order := [mention for mention in mentions if mention in owners]):
        return contexts
    owner, is_barred = in_order[0], False
    for passage in owner.passage.text:
        inside = [mention for mention in in_order if mention.passage is passage]
        in_sentence = [mention for mention in in_order if mention.passage.sentence == passage.sentence]
        if inside or (in_sentence and owner not in in_sentence):
            owner = (inside or in_sentence)[0]
        # "Dog parks? No thanks": what names nothing goes the way of the passage before it.
        is_barred = passage in barred or (is_barred and passage not in naming)
        for word in () if is_barred else passage.words:
            owner = next((mention for mention in inside if mention.phrase.words[0] is word), owner)
            contexts[owner].append(word)
    return contexts


def _beyond(label: str, context: list[Word], *, is_problem: bool, is_listed: bool) -> str:
    """The context, if it names anything that the label does not, or says what she wants done."""
    while context and context[-1].role in JOINTS - {Role.STOP, Role.QUESTION}:
        context = context[:-1]
    others = [word for word in context if word.text not in label and word.role not in JOINTS]
    is_richer = (
        any(word.role in NAMING for word in others)
        or len(others) > 1 + 2 * is_listed
        or (is_problem and others)
    )
    return as_typed(context) if is_richer else ""


def _place(mention: Mention, index: int) -> int:
    return next(n for n, word in enumerate(mention.passage.words) if word is mention.phrase.words[index])


def _span(first: Mention, last: Mention) -> list[Word]:
    return first.passage.words[_place(first, 0) : _place(last, -1) + 1]


def _shortened(text: str, limit: int = MAX_PHRASE_LENGTH) -> str:
    return text if len(text) <= limit else text[:limit].rsplit(" ", 1)[0]
