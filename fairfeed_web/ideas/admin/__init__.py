"""The tabs on which staff review ideas."""

from fairfeed_web.ideas.admin import _decided, _queue, _settings

__all__ = ["_decided", "_queue", "_settings"]
