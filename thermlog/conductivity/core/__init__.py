"""Compares TC with core, and calibrates it to core.

`match` sets the core beside the log. `calibrate` drops `outliers` and chooses among the
`corrections`, and `band` gives the errors of the result. `apply` runs these as one step.
"""
