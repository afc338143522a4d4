import logging
import re

# PostgreSQL quotes the values of a row that it refuses, and they may be a citizen's words. These can hold
# blank lines, so the quotation ends only with the record, or where Python begins the next exception of a chain.
QUOTED_ROW = re.compile(
    r"^(DETAIL|CONTEXT|LINE \d+):.*?(?=\n\n[^\n]+ exception[^\n]*:\n\nTraceback |\Z)",
    re.MULTILINE | re.DOTALL,
)


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return QUOTED_ROW.sub(r"\1: (withheld)", super().format(record))
