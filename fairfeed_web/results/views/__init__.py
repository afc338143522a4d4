"""The public pages of a result and of the record."""

from fairfeed_web.results.views._pages import PAGE_SIZE, WITHDRAWN_PAGE_SIZE, download, how, results

__all__ = ["PAGE_SIZE", "WITHDRAWN_PAGE_SIZE", "download", "how", "results"]
