"""The output folder: its file names, one test of freshness, one way to publish, and its tables."""
