"""Merges several files, runs or frames of one well onto one depth axis."""
