"""An import is a merge of three sides: the file, the round, and what the files said before.

`base` knows the last of these, `matching` tells which row is which proposal, `planning` decides each field, and
`storing` writes the plan.
"""
