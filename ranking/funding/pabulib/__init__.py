"""Elections as Pabulib files (pabulib.org/format). One that we write is read back to the same winners."""

from ranking.funding.pabulib._reading import MAX_BYTES, File, read
from ranking.funding.pabulib._writing import write

__all__ = ["MAX_BYTES", "File", "read", "write"]
