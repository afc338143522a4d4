"""Chance that anyone can repeat from a seed."""

import hashlib

import numpy as np

from ranking import Values

LOT_BITS = 22


def lot(seed: int | np.uint64, proposal_id: Values) -> Values:
    """A random number below 2**LOT_BITS, fixed by the seed and the proposal (the SplitMix64 mixer).

    It does not depend on which other proposals exist, so adding one mid-round reshuffles nothing.
    """
    bits = np.uint64(seed) + np.uint64(proposal_id) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(64 - LOT_BITS))


def public_lot(seed: int, external_id: str) -> int:
    """The first 15 hex digits of the SHA-256 of "SEED:ID", which anybody can work out. The higher lot wins a tie."""
    return int(hashlib.sha256(f"{seed}:{external_id}".encode(errors="surrogatepass")).hexdigest()[:15], 16)


def luck(drawn: Values) -> Values:
    """A lot as a number from 0 up to 1."""
    return drawn / (1 << LOT_BITS)
