"""The public functions. `thermlog/__init__.py` loads each on first use."""
