"""The way to the city's sign-in and back."""

from fairfeed_web.citizens.sign_in._trips import COOKIE, PATIENCE
from fairfeed_web.citizens.sign_in._views import ANSWER, MAX_CODE, MAX_NEXT, arrive, callback, leave

__all__ = ["ANSWER", "COOKIE", "MAX_CODE", "MAX_NEXT", "PATIENCE", "arrive", "callback", "leave"]
