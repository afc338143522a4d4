"""What reading a file gives, and its limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from fairfeed_web.rounds.sizes import MAX_COMMENTS as MAX_COMMENTS
from fairfeed_web.rounds.sizes import MAX_DESCRIPTION as MAX_DESCRIPTION
from fairfeed_web.rounds.sizes import MAX_DISTRICT as MAX_DISTRICT
from fairfeed_web.rounds.sizes import MAX_ID as MAX_ID
from fairfeed_web.rounds.sizes import MAX_LINK as MAX_LINK
from fairfeed_web.rounds.sizes import MAX_TITLE as MAX_TITLE
from fairfeed_web.rounds.sizes import MAX_TOPIC as MAX_TOPIC

MAX_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_ROWS = 50_000
MAX_COLUMNS = 1_000
MAX_CELLS = 10_000_000
MAX_NESTING = 20  # levels of JSON
HEADER_WITHIN = 30  # rows that hold something
MAX_TOPICS_PER_PROPOSAL = 50
COST_CEILING = 10**12


class FileRefused(Exception):
    """The file cannot be read without guessing. `headers` and `sheets` let a form offer a choice."""

    def __init__(self, message: str, headers: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.headers = list(headers)
        self.sheets: list[str] = []
        self.sheet: str | None = None


@dataclass(frozen=True)
class ProposalRow:
    external_id: str
    title: str
    description: str = ""
    topics: tuple[str, ...] = ()
    cost: Decimal | None = None
    district: str = ""
    link: str = ""
    submitted: datetime | None = None  # naive means the round's time zone
    comments: int = 0
    eligible: bool = True
    # A derived id changes when the text is edited, so an importer may want to match such a row by title.
    id_is_derived: bool = field(default=False, compare=False)
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True)
class ProposalFile:
    rows: list[ProposalRow]
    warnings: list[str]
    headers: list[str]
    columns: dict[str, str]
    fields: frozenset[str]  # the ProposalRow attributes that the file supplies
    title: str | None = None
    language: str | None = None
    currency: str | None = None
    unused: list[str] = field(default_factory=list)  # the headers of columns that were not read
    statuses: dict[str, int] = field(default_factory=dict)  # the values of the status column, counted
    sheets: list[str] = field(default_factory=list)  # a workbook's visible sheets that hold something
    sheet: str | None = None  # the one that was read


class Record(NamedTuple):
    """A row of the file, numbered as a spreadsheet would show it."""

    number: int
    cells: list[str]


class Cell(NamedTuple):
    row: int
    text: str


class Numeric(str):
    """A number that the format itself declares: its point is a decimal point in every country."""


class Merged(str):
    """An empty cell that is merged with one further up, whose text is `above`."""

    above = ""
