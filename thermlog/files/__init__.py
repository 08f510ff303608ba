"""Reads and writes wells and tables. The quirks of every file format are handled here."""
