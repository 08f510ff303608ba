"""Many wells: which files make a well, and running their tasks here or on a cluster."""
