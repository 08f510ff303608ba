"""The records that pass between the parts: a well, its zones, measurements and results."""
