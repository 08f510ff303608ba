"""The work of each command, from files to files: one module a command."""
