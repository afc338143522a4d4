"""A proposal, as matching sees it."""

from dataclasses import dataclass

# A proposal says what it is about at its start; the rest costs time and brings stray words.
MAX_TEXT_LENGTH = 2000
MAX_EMBEDDED_LENGTH = 400


@dataclass(frozen=True)
class Document:
    id: int
    title: str
    description: str = ""
    topics: tuple[str, ...] = ()
    district: str = ""


def embedding_text(document: Document) -> str:
    """The text whose vector stands for the proposal. A stored vector is stale once this changes."""
    parts = (document.title.strip(), document.description.strip())
    return " ".join(". ".join(filter(None, parts)).split())[:MAX_EMBEDDED_LENGTH]
