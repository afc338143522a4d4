"""The paper's experiments, run again. `figures` sets each of its numbers beside ours."""
