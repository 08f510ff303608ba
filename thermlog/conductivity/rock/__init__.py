"""What the rock is: shale line, type, porosity and Biot's coefficient."""
