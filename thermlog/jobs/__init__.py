"""The work of each command, from files to files. `batch/` and `workdir/` serve them all."""
