"""The D21 gate (Janeček): each reject costs a citizen two supports."""

SUPPORTS_PER_REJECT = 2


def holds(supports: int, rejects: int, price: int = SUPPORTS_PER_REJECT) -> bool:
    """What must be true of one citizen's ratings at every moment."""
    return supports >= price * rejects


def rejects_available(supports: int, rejects: int, price: int = SUPPORTS_PER_REJECT) -> int:
    return max(supports // price - rejects, 0)


def supports_missing(supports: int, rejects: int, price: int = SUPPORTS_PER_REJECT) -> int:
    """How many more supports it would take for the gate to hold at these counts."""
    return max(price * rejects - supports, 0)
