import logging
import re

# PostgreSQL quotes the values of a row that it refuses, and they may be a citizen's words.
QUOTED_ROW = re.compile(r"^(DETAIL|CONTEXT|LINE \d+):.*?(?=\n\n|\Z)", re.MULTILINE | re.DOTALL)


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return QUOTED_ROW.sub(r"\1: (withheld)", super().format(record))
