"""Making voter codes, and finding one by what somebody typed."""

import secrets
import unicodedata
from dataclasses import dataclass
from itertools import islice

from django.utils.crypto import salted_hmac

from fairfeed_web.citizens.models import CodeBatch, VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Access, Kind, Round

ALPHABET = "34679ACDEFHJKMNPQRTWXY"  # without 0/O, 1/I/L, 2/Z, 5/S, 8/B, G and U/V
LENGTH = 16  # 71 bits
MAX_TYPED = 100
MAX_BATCH = 1_000_000


@dataclass(frozen=True)
class Issued:
    """The only copy of a batch's codes. Serial numbers count from 1 in this order."""

    batch: CodeBatch
    codes: list[str]


def issue(round: Round, count: int, *, by: str, number: int | None = None, secret: str = "") -> Issued:
    """A new batch. A form passes the `number` that it expects, and a random `secret` that only its page knows.

    The codes follow from that secret, so sending the form twice makes one batch and shows it both times.
    """
    if not 1 <= count <= MAX_BATCH:
        raise Refusal(say("A batch has between 1 and %(max_batch)s codes.", max_batch=grouped(MAX_BATCH)))
    secret = secret or secrets.token_hex(16)
    with record.changing(round) as changes:
        if changes.round.timetable.is_over:
            raise Refusal(say("This round has closed, so new codes could not be used."))
        if changes.round.access == Access.OIDC:
            raise Refusal(say("This round uses the city's sign-in, so codes could not be used."))
        expected = next_number(round) if number is None else number
        codes = [_code(f"{secret}/{round.pk}/{expected}/{serial}") for serial in range(count)]
        if expected != next_number(round):
            made = VoterCode.objects.filter(digest=digest(codes[0]), batch__round=round).first()
            if made and made.batch.codes.count() == count:
                return Issued(made.batch, codes)
            raise Refusal(
                say(
                    "Batch %(number)s has been made already. If its codes are lost, revoke it and make "
                    "another.",
                    number=number,
                )
            )

        batch = round.code_batches.create(number=expected)
        rows = (VoterCode(digest=digest(code), batch=batch, serial=n) for n, code in enumerate(codes, 1))
        while chunk := list(islice(rows, 2000)):
            VoterCode.objects.bulk_create(chunk)
        log.record(round, by, f"Made batch {batch.number} of voter codes, with {count:,} in it.")
        changes.note(Kind.CODES_ISSUED, count=count)
    return Issued(batch, codes)


def next_number(round: Round) -> int:
    return round.code_batches.count() + 1


def digest(typed: str) -> str:
    """Keyed with the site's secret, so that a copy of the database does not let anybody test codes."""
    plain = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", typed))).upper()
    return salted_hmac("voter code", plain, algorithm="sha256").hexdigest()


def _code(source: str) -> str:
    number, letters = int(salted_hmac("new voter code", source, algorithm="sha256").hexdigest(), 16), ""
    for _ in range(LENGTH):
        number, place = divmod(number, len(ALPHABET))
        letters += ALPHABET[place]
    return "-".join(letters[start : start + 4] for start in range(0, LENGTH, 4))
