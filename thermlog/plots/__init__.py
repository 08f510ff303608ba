"""Draws results as figures, and as the page of the report."""
