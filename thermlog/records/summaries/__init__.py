"""What each command reports, as typed structs. A field is a JSON key or a CSV column.

A field that is UNSET is left out of the JSON, and NaN is written as null.
"""
