"""Which proposals a status column rules out."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import Cell
from fairfeed_web.imports.files.text import fold, is_nothing

YES = {
    "yes",
    "y",
    "true",
    "1",
    "x",
    "ja",
    "j",
    "wahr",
    "si",
    "verdadero",
    "oui",
    "vrai",
    "sim",
    "tak",
    "kylla",
}
NO = {"no", "n", "false", "0", "nein", "falsch", "falso", "non", "faux", "nao", "nie", "nee", "ei"}
WITHDRAWN_HEADERS = {"withdrawn", "zuruckgezogen", "retirada", "retiree", "is amend"}
# Under these, nobody can tell what a yes or a 1 means.
STATE_HEADERS = {
    "state",
    "status",
    "estado",
    "statut",
    "estat",
    "etat",
    "stato",
    "situacao",
    "tila",
    "stav",
    "avancement",
}
_GOOD = (
    "feasible|eligible|accepted|approved|durchfuhrbar|machbar|umsetzbar|zugelassen|zulassig|angenommen|"
    "viable|factible|elegible|admisible|admitid[ao]|aceptad[ao]|faisable|realisable|recevable|acceptee?|retenue?|"
    "viavel|elegivel|aceit[aeo]|aprovad[ao]|fattibile|ammissibile|ammess[ao]|accettat[ao]|acceptada|admesa|haalbaar|"
    "goedgekeurd|dopuszczon[ya]|zaakceptowan[ya]|pozytywn[ya]|hyvaksytty|mahdollinen"
)
RULED_OUT = re.compile(
    rf"(?:(?:not|nicht|no|non|nao|niet|nie|ei) |un|in|ir|on|nie)(?:{_GOOD})|withdrawn|rejected|declined|abgelehnt|"
    "zuruckgezogen|rechazad[ao]|retirad[ao]|rejetee?|refusee?|retiree?|rejeitad[ao]|excluid[ao]|rebutjada|"
    "respint[ao]|ritirat[ao]|afgewezen|ingetrokken|odrzucon[ya]|wycofan[ya]|negatywn[ya]|hylatty|"
    "abandoned|abandonnee?|abandonad[ao]|cancell?ed|cancelad[ao]|annulee?|descartad[ao]|desestimad[ao]"
)
STILL_IN = re.compile(
    rf"{_GOOD}|undecided|evaluating|not answered|pending|open|offen|unentschieden|sin decidir|indecis"
)
MAX_VALUES = 30  # that are counted and offered


class Verdicts(NamedTuple):
    eligible: list[bool]
    values: dict[str, int]  # of the column, with their counts, the commonest first


def read_column(
    cells: list[Cell], header: str, not_eligible: Collection[str], warnings: Warnings
) -> Verdicts:
    """`header` is folded. `not_eligible` are values that staff have named, besides those known here."""
    texts = [plain_value(cell.text) for cell in cells]
    counts, named = Counter(filter(None, texts)), {plain_value(value).casefold() for value in not_eligible}
    meanings = {text: text.casefold() not in named and meaning(text, header) for text in counts}
    unknown = [
        f"{quoted(text)} ({count:,})" for text, count in counts.most_common() if meanings[text] is None
    ]
    if unknown and not named:
        first = next(cell for cell, text in zip(cells, texts, strict=True) if text and meanings[text] is None)
        warnings.add(
            say(
                "A status that is not known was taken as eligible: %(unknown)s. Say which values mean "
                "“not eligible” (--not-eligible VALUE). The first is here",
                unknown=", ".join(unknown[:MAX_VALUES]),
            ),
            Cell(first.row, ""),
        )
    return Verdicts([meanings.get(text) is not False for text in texts], dict(counts.most_common(MAX_VALUES)))


def plain_value(text: str) -> str:
    """Consul adds the price in brackets."""
    return "" if is_nothing(text) else " ".join((text.partition("(")[0] or text)[:100].split())


def meaning(text: str, header: str) -> bool | None:
    answer = "no" if text in ("-1", "−1") else fold(text.removesuffix(".0"))
    if answer in YES | NO and STATE_HEADERS.isdisjoint(header.split()):
        return (answer in YES) != (header in WITHDRAWN_HEADERS)
    return False if RULED_OUT.fullmatch(answer) else True if STILL_IN.fullmatch(answer) else None
