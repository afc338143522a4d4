"""The tables of a study's export, and what each column means. Yes and no are 1 and 0."""

PARTICIPANT = {"participant": "A random pseudonym, unrelated to her voter code and to when she joined."}
ARM = {"arm": "The arm's name."}
PROPOSAL = {"external_id": "The proposal's number. Read it as text."}

CODEBOOK: dict[str, dict[str, str]] = {
    "participants": {
        **PARTICIPANT,
        **ARM,
        "consent_version": "The version of the consent text that she agreed to.",
        "onboarded": "She confirmed signals, or skipped that step.",
        "reader": "Who read her text: llm or builtin. Empty if she wrote none.",
        "cards_browsed": "Cards that she rated in the feed, implicit neutrals included.",
        "on_topic_cards": "Those of them that matched one of her wants.",
        "cross_cutting_votes": "Supports that she gave in the feed, so beyond any proposal that brought her.",
        "feed_rejects": "Rejects that she gave in the feed.",
        "completed": "She sent the questionnaire.",
        "statement": "What she last wrote about her interests. Free text.",
        "panel_id": "Her id at the recruitment panel. Only on request.",
        "panel_study_id": "Prolific's STUDY_ID. Only on request.",
        "panel_session_id": "Prolific's SESSION_ID. Only on request.",
        "seconds_on_task": "From her consent to sending the questionnaire, pauses included. Empty until then.",
    },
    "ratings": {
        **PARTICIPANT,
        **ARM,
        **PROPOSAL,
        "value": "-1 reject, 0 neutral, 1 support.",
        "reason": "For a reject: duplicate, infeasible, low_quality, opposed, or empty.",
        "implicit": "She moved past the card without choosing.",
        "held_reject": "She chose a reject that the gate did not yet allow. It is saved as neutral.",
        "position": "The card's place in her feed, from 0. Empty if she rated the proposal outside the feed.",
        "on_topic": "The card matched one of her wants.",
        "boosted": "The card was lifted because few had seen it.",
    },
    "signals": {
        **PARTICIPANT,
        "proposed": "The stance that the reader proposed: want, avoid, or empty if she added the signal.",
        "confirmed": "The stance that she first confirmed. Empty if she removed the signal.",
        "edit": "kept, flipped, removed, added, or tapped (a topic's name that she added).",
        "phrase": "The signal. Free text.",
    },
    "checks": {
        **PARTICIPANT,
        **PROPOSAL,
        "matched": "It matched one of her wants and none of her avoids.",
        "stratum_size": "How many matched, or unmatched, proposals it was drawn from.",
        "interesting": "Her mark. Empty if she gave none.",
        "weight": "The proposals that this mark stands for: stratum_size over her marks in that stratum.",
    },
    "answers": {
        **PARTICIPANT,
        "question": "The question's key.",
        "point": "On a scale, from 1. Empty for free text.",
        "text": "Her answer to an open question. Free text.",
    },
    "arms": {
        **ARM,
        "feed_rule": "The rule that ordered its feeds.",
        "explanations": "Its cards said why they were shown.",
        "layout": "list, or single for one card at a time.",
    },
    "questions": {
        "question": "The question's key.",
        "wording": "As she read it.",
        "kind": "scale or text.",
        "points": "The scale's highest point.",
        "lowest": "The label of 1.",
        "highest": "The label of the highest point.",
    },
    "proposals": {**PROPOSAL, "title": "Its title.", "eligible": "It is in the vote."},
    "consents": {"consent_version": "From 1.", "wording": "The consent text."},
}
PANEL_IDS = {"panel_id", "panel_study_id", "panel_session_id"}
FREE_TEXT = {"statement", "phrase", "text"}
