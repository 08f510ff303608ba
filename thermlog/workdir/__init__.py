"""The output folder: its file names, whether they are up to date, and its tables."""
