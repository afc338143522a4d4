"""The paper's model of a participatory budget, for comparing feed policies before a city uses one."""
