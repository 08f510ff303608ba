"""The public functions, one file a job. `thermlog/__init__.py` loads each on first use."""

from thermlog.api.logs import interpret, read_well, write_las

__all__ = ["interpret", "read_well", "write_las"]
