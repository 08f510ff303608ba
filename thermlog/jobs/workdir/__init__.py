"""The output folder: its files' names, what may replace them, their freshness, and writing them."""
