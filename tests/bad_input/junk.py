"""Values that forms, addresses and databases tend to choke on."""

import os

# BAD_INPUT_EFFORT=20 makes a long run. The default is a seeded sample.
EFFORT = int(os.environ.get("BAD_INPUT_EFFORT", "1"))

TEXTS = [
    "",
    "a\0b",
    "9" * 30,
    "9" * 5000,
    "-1",
    "987654",
    "²",
    "NaN",
    "1e400",
    "\u202e\r\n<i>%s{0}",
    "0001-01-01T00:00",
]
JSON = [*TEXTS, "\ud800", 2**31, 2**63, -(10**30), 1e308, None, True, [], {}, {"\0\ud800": 1}]
