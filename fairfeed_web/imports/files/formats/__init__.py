"""A reader for each format of file."""

from fairfeed_web.imports.files.formats._telling import MARKUP, OTHER_ARCHIVES, OTHER_FORMATS, table_of

__all__ = ["MARKUP", "OTHER_ARCHIVES", "OTHER_FORMATS", "table_of"]
