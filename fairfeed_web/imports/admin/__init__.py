"""The Import tab of a round."""

from fairfeed_web.imports.admin import import_tab

__all__ = ["import_tab"]
