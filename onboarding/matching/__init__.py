"""From a signal's phrase to the proposals that it matches, by topic, words and meaning."""

from .documents import Document, embedding_text
from .index import Index

__all__ = ["Document", "Index", "embedding_text"]
