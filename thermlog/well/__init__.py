"""What a well's files mean: its header, logs, depths, position and formations."""
