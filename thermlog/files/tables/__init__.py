"""Reads tables from CSV, spaced text and workbooks, and knows the columns of each kind."""
