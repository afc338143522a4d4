"""A round's settings in a clerk's words, where the model's own are a programmer's."""

from typing import Any

from fairfeed_web.core.wording.for_staff import say_lazy

LABELS: dict[str, Any] = {
    "slug": say_lazy("Name in the web address"),
    "access": say_lazy("Who takes part"),
    "feed_rule": say_lazy("Order of the proposals"),
    "shortlist_rule": say_lazy("How the shortlist is counted"),
    "off_topic_match": say_lazy("Score outside her interests"),
    "boost_weight": say_lazy("Lift for the little seen"),
    "reject_weight": say_lazy("Setback for rejects"),
    "supports_per_reject": say_lazy("Supports needed for a reject"),
    "reject_cap": say_lazy("Limit on rejects in the count"),
    "required_claim": say_lazy("What the sign-in must confirm"),
    "who_may_vote": say_lazy("The condition in words"),
}

HELP_TEXTS: dict[str, Any] = {
    "slug": say_lazy(
        "With budget-2030, citizens find the round at /r/budget-2030/. Use a to z, digits and hyphens."
    ),
    "language": say_lazy("Of the proposals and the code letters: en for English, de for German, and so on."),
    "access": say_lazy(
        "Voter codes go out by letter, one for each person. A guest needs nothing, but can take part many times."
    ),
    "shortlist_size": say_lazy("How many proposals go on to the next step, such as the council's vote."),
    "expected_turnout": say_lazy(
        "How many citizens you expect. The checklist then says whether that is enough for the jury."
    ),
    "off_topic_match": say_lazy(
        "Proposals with higher scores are shown first. One that fits a citizen's interests scores 1, "
        "and any other scores this."
    ),
    "supports_per_reject": say_lazy("A citizen must support this many proposals for each that she rejects."),
    "reject_cap": say_lazy("At 0.5, rejects can cancel at most half of a proposal's supports."),
    "required_claim": say_lazy(
        "One detail of her account, such as address.postal_code for her postcode. Whoever runs the sign-in "
        "knows its name, and calls it a required claim."
    ),
    "imprint": say_lazy("Who publishes these pages, with an address. Every page links to it."),
    "country": say_lazy(
        "Such as DE. Only the file for researchers names it. Blank: the time zone's country."
    ),
}

ERRORS: dict[str, Any] = {
    "slug": {
        "invalid": say_lazy("Use only a to z, digits and hyphens, with no spaces."),
        "unique": say_lazy("Another round has this name in its address."),
    }
}
