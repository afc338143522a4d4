"""The way to the city's sign-in and back."""

from fairfeed_web.citizens.sign_in._views import (
    ANSWER,
    COOKIE,
    MAX_CODE,
    MAX_NEXT,
    PATIENCE,
    arrive,
    callback,
    leave,
)

__all__ = ["ANSWER", "COOKIE", "MAX_CODE", "MAX_NEXT", "PATIENCE", "arrive", "callback", "leave"]
