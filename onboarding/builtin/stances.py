"""Decides how far each verdict reaches, and so the stance of every phrase."""

from collections.abc import Iterator
from itertools import pairwise

from onboarding.builtin.clauses import Clause
from onboarding.builtin.lexicon import Role
from onboarding.builtin.phrases import Phrase
from onboarding.builtin.verdicts import Verdict, verdict_of
from onboarding.signals import Signal, Stance

_AGAINST = (Verdict.LESS, Verdict.AVOID)
_SILENT = (Verdict.ABOUT_HER, Verdict.NOTHING)
_CONJUNCTIONS = (Role.AND, Role.OR)
_VERBS = {Role.BE, Role.EXIST, Role.USE, Role.WISH, Role.CARE, Role.DISLIKE, Role.LACK}
_IN_A_LIST = (*_CONJUNCTIONS, Role.COMMA, None)


def signals_of(clauses: list[Clause]) -> list[Signal]:
    own = [_own_verdict(clause) for clause in clauses]
    verdicts = list(_reach_forwards(clauses, own))
    _reach_backwards(clauses, own, verdicts)
    _silence_speakers(clauses, verdicts)
    judged = [(c.phrase, verdict) for c, verdict in zip(clauses, verdicts, strict=True) if c.phrase]
    # A bare mention gives way to a verdict on the same thing: "Flags again? No flags."
    rejected = {p.text.casefold() for p, verdict in judged if verdict in _AGAINST}
    judged = [(p, verdict) for p, verdict in judged if verdict or p.text.casefold() not in rejected]
    signals = [Signal(p.text, _stance(p, verdict)) for p, verdict in judged if verdict not in _SILENT]
    if all(signal.stance == Stance.AVOID for signal in signals):
        about_her = [p for p, verdict in judged if verdict == Verdict.ABOUT_HER and not p.is_person]
        signals += [Signal(phrase.text, Stance.WANT) for phrase in about_her]
    return [signal for signal in signals if signal.phrase]


def _stance(phrase: Phrase, verdict: Verdict | None) -> Stance:
    if verdict == Verdict.AVOID or (verdict == Verdict.LESS and not phrase.is_grievance):
        return Stance.AVOID
    return Stance.WANT


def _own_verdict(clause: Clause) -> Verdict | None:
    verdict = verdict_of(clause.cues)
    if clause.phrase and clause.phrase.is_complaint and verdict != Verdict.AVOID:
        return Verdict.COMPLAINT
    if clause.phrase and clause.phrase.is_grievance and verdict == Verdict.ABOUT_HER:
        return Verdict.COMPLAINT
    if clause.joint is None and clause.cues == [Role.BE, Role.NOT] and clause.before:
        return Verdict.NOTHING  # "buses do not run at night" is about buses
    if clause.phrase and clause.phrase.is_improvement and verdict is None:
        return Verdict.WANT
    if verdict is None and Role.PLEASE in clause.cues and clause.joint not in _CONJUNCTIONS:
        return Verdict.WANT  # "no parking, trees please", but not "no murals or statues please"
    return verdict


def _reach_forwards(clauses: list[Clause], own: list[Verdict | None]) -> Iterator[Verdict | None]:
    """A list follows its heading or its first item, as in "no murals, statues or fountains"."""
    carried = heading = last = None
    leader = previous = Clause(None)
    for clause, verdict in zip(clauses, own, strict=True):
        if clause.joint == Role.COLON and not previous.phrase:
            heading = carried
        elif clause.joint == Role.STOP:
            heading = None
        # A reason or a relative clause explains the thing before it, and names no new one.
        explains = clause.joint == Role.REASON and previous.phrase and last not in _SILENT
        if explains:
            carried = Verdict.NOTHING
        elif not _continues(clause, previous, leader, carried):
            carried = heading

        if Role.EXCEPT in clause.cues and verdict != Verdict.COMPLAINT:
            inverts = Role.NO in clause.before or (last in _AGAINST and clause.joint != Role.STOP)
            verdict = Verdict.WANT if inverts else Verdict.AVOID
        elif (explains and not _speaks_for_itself(clause, verdict)) or (
            carried in _AGAINST and _stays_negated(clause, leader, under_heading=heading is not None)
        ):
            verdict = None
        elif _is_missing_too(clause, leader):
            verdict, carried = None, Verdict.COMPLAINT

        last = verdict or carried
        yield last
        if verdict:
            leader = clause
            carried = verdict if verdict_of(clause.before) or Role.EXCEPT in clause.before else heading
        previous = clause


def _continues(clause: Clause, previous: Clause, leader: Clause, carried: Verdict | None) -> bool:
    if not previous.phrase and clause.joint in (Role.COLON, Role.REASON):
        return carried not in _SILENT
    if clause.joint not in _CONJUNCTIONS and carried in _SILENT:
        return clause.joint is None and not clause.cues  # "I'm retired, benches and toilets"
    if (
        clause.joint not in _CONJUNCTIONS
        and Role.INSTEAD in leader.before
        and leader.joint in (Role.STOP, Role.LINE)
    ):
        return False  # "Instead of statues, schools"
    if clause.joint == Role.COMMA and not previous.phrase and set(previous.before) <= {Role.NO, Role.DISMISS}:
        return previous is not leader  # "No, trees"
    if clause.joint == Role.COMMA and clause.before == [Role.BE] and leader.before[:2] == [Role.BE, Role.NOT]:
        return False  # "it isn't parking we need, it's buses"
    return clause.joint in _IN_A_LIST


def _stays_negated(clause: Clause, leader: Clause, *, under_heading: bool) -> bool:
    """As in "no murals or more parking" and "neither sports nor concerts interest me"."""
    if clause.joint == Role.OR and set(clause.before) <= {Role.MORE}:
        return verdict_of(clause.cues) == Verdict.WANT
    return (under_heading and clause.cues == [Role.MORE]) or _ends_the_leaders_sentence(clause, leader)


def _ends_the_leaders_sentence(clause: Clause, leader: Clause) -> bool:
    """As in "I don't want hotels and offices built", where the last verb is not a new wish."""
    is_open = bool({Role.NOT, Role.BE} & set(leader.before)) and not leader.after
    is_bare_verb = Role.WISH in clause.after[:1] and set(clause.after) <= {Role.WISH, Role.BE}
    return is_open and is_bare_verb and clause.joint in _CONJUNCTIONS and not clause.before


def _is_missing_too(clause: Clause, leader: Clause) -> bool:
    """As in "there are no benches, no toilets and no shade"."""
    led = set(leader.cues)
    is_absence = led & {Role.EXIST, Role.HAVE} and verdict_of(leader.cues) == Verdict.COMPLAINT
    return bool(is_absence) and clause.joint in _IN_A_LIST and clause.cues in ([Role.NO], [Role.NOT])


def _speaks_for_itself(clause: Clause, verdict: Verdict | None) -> bool:
    if verdict in _AGAINST:
        return clause.before[:1] == [Role.NO] or bool(
            {Role.CARE, Role.DISLIKE, Role.DISMISS} & set(clause.cues)
        )
    return verdict == Verdict.COMPLAINT or bool({Role.WISH, Role.MORE, Role.PLEASE} & set(clause.cues))


def _reach_backwards(
    clauses: list[Clause], own: list[Verdict | None], verdicts: list[Verdict | None]
) -> None:
    """A verdict may come last, as in "sports and festivals are not my thing" or "Dog parks? No thanks"."""
    for index, clause in enumerate(clauses):
        verdict = own[index]
        if verdict is None or verdict in _SILENT or (clause.phrase and verdict != verdicts[index]):
            continue
        if clause.phrase and not verdict_of(clause.before):
            start = index if verdict_of(clause.after) else None
        elif not clause.phrase and verdict in _AGAINST and _is_an_answer(clauses, own, verdicts, index):
            start = index - 1
            verdicts[start] = verdict
            if _describes_the_thing_before(clauses[start]) and own[start - 1] is None:
                start -= 1
                verdicts[start] = verdict
        else:
            start = None
        if start is None:
            continue
        # A comma alone is weak: it joins the list only if the list ends in "and" and has no other verdict.
        listed = clauses[start].joint in _CONJUNCTIONS or start != index
        while start and own[start - 1] is None and clauses[start - 1].phrase:
            joint = clauses[start].joint
            if not (
                joint in _CONJUNCTIONS or (joint == Role.COMMA and listed and verdicts[start - 1] is None)
            ):
                break
            start -= 1
            verdicts[start] = verdict


def _describes_the_thing_before(clause: Clause) -> bool:
    """In "golf is for the rich, I'd avoid it" the verdict is on golf."""
    return clause.joint is None and clause.cues == [Role.BE]


def _is_an_answer(
    clauses: list[Clause], own: list[Verdict | None], verdicts: list[Verdict | None], index: int
) -> bool:
    """Whether a clause that names nothing judges the thing before it, rather than what follows."""
    if index == 0 or not clauses[index - 1].phrase:
        return False
    following = clauses[index + 1] if index + 1 < len(clauses) else None
    leads_on = following and following.joint in (Role.COLON, Role.REASON, Role.COMMA) and following.phrase
    joint = clauses[index].joint
    if joint in (Role.QUESTION, Role.COLON):
        return own[index - 1] != Verdict.COMPLAINT and not (following and following.joint == Role.COLON)
    if leads_on and own[index + 1] is None:
        return False
    if joint == Role.BUT:  # "festivals are nice but not for me"
        return own[index - 1] != Verdict.COMPLAINT and not {Role.WISH, Role.MORE} & set(
            clauses[index - 1].cues
        )
    return joint in (Role.COMMA, Role.REASON) and verdicts[index - 1] is None


def _silence_speakers(clauses: list[Clause], verdicts: list[Verdict | None]) -> None:
    """In "my kids love swimming" the kids are not what she asks for."""
    for index, (clause, following) in enumerate(pairwise(clauses)):
        speaks = following.joint is None and not _VERBS.isdisjoint(following.before[:1])
        if speaks and clause.phrase and clause.phrase.is_person and verdicts[index] is None:
            verdicts[index] = Verdict.ABOUT_HER
