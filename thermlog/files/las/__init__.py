"""Reads LAS 1.2, 2.0 and 3.0, and writes LAS 2.0."""
