"""A result as a file."""

from fairfeed_web.results.exporting._formats import (
    COUNTS,
    DOWNLOADS,
    ESTIMATES,
    FILES,
    FOR_STAFF,
    FORMATS,
    SEAL_FILES,
    Format,
    document,
    download,
    export,
    file_name,
    is_public,
    ratings_of,
    warnings,
)

__all__ = [
    "COUNTS",
    "DOWNLOADS",
    "ESTIMATES",
    "FILES",
    "FORMATS",
    "FOR_STAFF",
    "SEAL_FILES",
    "Format",
    "document",
    "download",
    "export",
    "file_name",
    "is_public",
    "ratings_of",
    "warnings",
]
