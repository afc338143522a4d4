"""Proposal files in, spreadsheets out. Nothing here needs Django's settings or the database."""

from fairfeed_web.imports.files.cells.topics import TOPIC_SEPARATOR
from fairfeed_web.imports.files.columns import FIELDS
from fairfeed_web.imports.files.model import (
    MAX_BYTES,
    MAX_COMMENTS,
    MAX_DESCRIPTION,
    MAX_DISTRICT,
    MAX_ID,
    MAX_LINK,
    MAX_ROWS,
    MAX_TITLE,
    MAX_TOPIC,
    FileRefused,
    ProposalFile,
    ProposalRow,
)
from fairfeed_web.imports.files.reading import read_proposals
from fairfeed_web.imports.files.writing import write_csv, write_xlsx
from ranking._moved import forwarding

__getattr__ = forwarding("fairfeed_web.rounds.files")  # the name under which its modules were released

__all__ = [
    "FIELDS",
    "MAX_BYTES",
    "MAX_COMMENTS",
    "MAX_DESCRIPTION",
    "MAX_DISTRICT",
    "MAX_ID",
    "MAX_LINK",
    "MAX_ROWS",
    "MAX_TITLE",
    "MAX_TOPIC",
    "TOPIC_SEPARATOR",
    "FileRefused",
    "ProposalFile",
    "ProposalRow",
    "read_proposals",
    "write_csv",
    "write_xlsx",
]
