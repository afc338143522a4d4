"""The paper's model of a participatory budget, for comparing feed policies before a city uses one."""

from ranking._moved import forwarding

__getattr__ = forwarding(__name__)
