"""What the cues of one clause say, taken alone."""

from enum import Enum, auto
from itertools import pairwise

from onboarding.builtin.lexicon import Role


class Verdict(Enum):
    WANT = auto()
    COMPLAINT = auto()  # a want that nothing said later can overturn
    LESS = auto()  # an avoid, unless the thing is a nuisance
    AVOID = auto()
    ABOUT_HER = auto()  # a want only if she names no other
    NOTHING = auto()


AGAINST = (Verdict.LESS, Verdict.AVOID)
SILENT = (Verdict.ABOUT_HER, Verdict.NOTHING)

_FAVOUR = {Role.WISH, Role.CARE, Role.PRAISE, Role.PREFER}
_ABOUT_HER = {Role.SUBJECT, Role.SELF, Role.HAVE, Role.USE}


def verdict_of(cues: list[Role]) -> Verdict | None:
    """None if the cues say nothing, so that the clause follows its neighbours."""
    has = set(cues)
    negated = bool(has & {Role.NOT, Role.NO})
    if Role.SHRUG in has:
        return Verdict.NOTHING
    if Role.KEEN in has:
        return Verdict.WANT
    if Role.INSTEAD in has:
        return Verdict.WANT if Role.REMOVE in has else Verdict.AVOID
    if Role.DISMISS in has:
        is_denied = cues[: cues.index(Role.DISMISS)][-2:] == [Role.BE, Role.NOT] and Role.SUBJECT not in has
        return Verdict.WANT if is_denied else Verdict.AVOID  # "libraries are not a luxury"
    if Role.HARDLY in has:
        return Verdict.AVOID if has & {Role.CARE, Role.PRAISE, Role.WISH} else Verdict.COMPLAINT
    if (Role.NOT, Role.LACK) in pairwise(cues):
        return Verdict.AVOID  # "we are not short of hotels"
    if Role.WHY in has and not has & {Role.LACK, Role.POOR}:
        if negated or has & {Role.REMOVE, Role.LESS}:
            return Verdict.COMPLAINT
        if has & {Role.WISH, Role.CARE, Role.MORE}:
            return Verdict.AVOID
    if has & {Role.LACK, Role.POOR} or (negated and Role.ENOUGH in has):
        return Verdict.COMPLAINT
    if negated and has & {Role.EXIST, Role.HAVE} and not has & {*_FAVOUR, Role.LESS}:
        return Verdict.COMPLAINT  # "there are no benches"
    if has & {
        Role.REMOVE,
        Role.HARM,
    }:  # "close the pool", but "don't close the pool" and "stop closing pools"
        return Verdict.WANT if negated or has & {Role.LESS, Role.DISLIKE, Role.ENOUGH} else Verdict.LESS
    if Role.DISLIKE in has:
        return Verdict.NOTHING if Role.NOT in has and Role.WISH not in has else Verdict.LESS
    if Role.LESS in has:
        return Verdict.AVOID if Role.CARE in has else Verdict.LESS
    if Role.ENOUGH in has and Role.WISH not in has:
        return Verdict.LESS
    if cues[:1] == [Role.NO] and Role.NOT in has and not has & _FAVOUR and Role.SUBJECT in has:
        return Verdict.COMPLAINT  # "without the bus I do not get to work"
    if negated:
        return _negated(has)
    if has & {*_FAVOUR, Role.MORE, Role.EXIST} or {Role.BE, Role.USE} <= has:  # "we could really use"
        return Verdict.WANT
    if cues == [Role.SUBJECT, Role.BE]:  # "I would", "we should"
        return Verdict.WANT
    return Verdict.ABOUT_HER if has & _ABOUT_HER else None


def _negated(has: set[Role]) -> Verdict:
    if has & {Role.CARE, Role.PRAISE, Role.USE}:
        return Verdict.AVOID
    if has & _ABOUT_HER and not has & {*_FAVOUR, Role.MORE, Role.PLEASE}:
        return Verdict.NOTHING  # "I don't drive"
    return Verdict.LESS
