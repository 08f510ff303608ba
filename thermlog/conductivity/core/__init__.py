"""Compares TC with core, and calibrates it to core.

`match` sets the core beside the log, and `calibrate` chooses among the `corrections`.
"""
