"""Lets what she says later judge a thing that she named before."""

from onboarding.builtin.clauses import CONJUNCTIONS, Clause
from onboarding.builtin.lexicon import Role
from onboarding.builtin.verdicts import AGAINST, SILENT, Verdict, verdict_of


def reach_backwards(clauses: list[Clause], own: list[Verdict | None], verdicts: list[Verdict | None]) -> None:
    """A verdict may come last, as in "sports and festivals are not my thing" or "Dog parks? No thanks"."""
    for index, clause in enumerate(clauses):
        verdict = own[index]
        if verdict is None or verdict in SILENT or (clause.phrase and verdict != verdicts[index]):
            continue
        if clause.phrase and not verdict_of(clause.before):
            start = index if verdict_of(clause.after) else None
        elif not clause.phrase and verdict in AGAINST and _is_an_answer(clauses, own, verdicts, index):
            start = index - 1
            verdicts[start] = verdict
            if _describes_the_thing_before(clauses[start]) and own[start - 1] is None:
                start -= 1
                verdicts[start] = verdict
        else:
            start = None
        if start is None:
            continue
        if verdict in AGAINST and _is_inside_the_verb(clauses[start]) and own[start - 1] is None:
            verdicts[start] = Verdict.NOTHING
            start -= 1
            verdicts[start] = verdict
        # A comma alone is weak: it joins the list only if the list ends in "and" and has no other verdict.
        listed = clauses[start].joint in CONJUNCTIONS or start != index
        while start and own[start - 1] is None and clauses[start - 1].phrase:
            joint = clauses[start].joint
            asks_on = joint == clause.joint == Role.QUESTION  # "An ice rink? In this heat? No."
            is_item = joint == Role.COMMA and listed and verdicts[start - 1] is None
            if not (joint in CONJUNCTIONS or is_item or asks_on):
                break
            start -= 1
            verdicts[start] = verdict


def _is_inside_the_verb(clause: Clause) -> bool:
    """In "Autos sollten vom Markt verbannt werden" the verdict is on the cars."""
    return clause.joint is None and clause.before == [Role.BE] and bool(clause.after)


def _describes_the_thing_before(clause: Clause) -> bool:
    """In "golf is for the rich, I'd avoid it" the verdict is on golf."""
    return clause.joint is None and set(clause.cues) <= {Role.BE}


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
    shares_subject = joint == Role.AND and clauses[index].cues[0] == Role.BE  # "… and should be removed"
    if (joint in (Role.COMMA, Role.REASON) or shares_subject) and verdicts[index - 1] is None:
        return True
    judged = set(clauses[index - 1].cues)
    if joint == Role.COMMA and not judged and own[index - 1] == Verdict.WANT:  # "bigger car parks, no"
        return True
    is_news = clauses[index - 1].after[:2] == [Role.WISH, Role.BE]  # "soll gebaut werden"
    if own[index - 1] == Verdict.COMPLAINT or (judged & {Role.WISH, Role.MORE, Role.PLEASE} and not is_news):
        return False
    if joint == Role.BUT or (joint == Role.COMMA and Role.DISMISS in clauses[index].cues):
        return True  # "festivals are nice but not for me"
    # "A casino is planned. I am against it", but not "Trees. Don't waste our money"
    cues = clauses[index].cues
    is_advice = Role.LESS in cues or cues == [Role.BE, Role.DISMISS]
    return joint != Role.LINE and bool(judged) and not (is_advice or judged & {Role.PRAISE, Role.CARE})


def reject_the_alternative(clauses: list[Clause], verdicts: list[Verdict | None]) -> None:
    """In "humps rattle my van. Crossings are better" the preference shows what the unlisted verb meant."""
    remark: list[int] = []
    for index, clause in enumerate(clauses):
        if clause.joint is None:
            remark.append(index)
            continue
        cues = [cue for other in remark for cue in clauses[other].cues]
        is_unjudged = (
            (len(remark) > 1 or cues == [Role.MORE])  # "gyms just rust"
            and not clauses[remark[0]].before
            and set(cues) <= {Role.BE, Role.MORE}
            and all(verdicts[other] in (None, Verdict.WANT) for other in remark)
        )
        compares = any(Role.INSTEAD in later.cues for later in clauses[index + 1 : index + 3])
        if is_unjudged and Role.PREFER in clause.cues and not compares and clause.joint == Role.STOP:
            for other in remark:
                verdicts[other] = Verdict.LESS if other == remark[0] else Verdict.NOTHING
        remark = [index]
