"""The production web server, configured here so that there is nothing else to set up."""

from fairfeed_web.core.server._serving import (
    OPEN_FILES,
    Server,
    address,
    logger,
    require_free_port,
    warm_up,
    warming,
)
from fairfeed_web.core.server._threads import THREADS

__all__ = ["OPEN_FILES", "THREADS", "Server", "address", "logger", "require_free_port", "warm_up", "warming"]
