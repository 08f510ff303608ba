"""Many wells: which files make a well, and running their tasks in one pass or two."""
