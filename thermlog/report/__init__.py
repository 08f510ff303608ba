"""What the report says of many wells: targets, formation means, a map, and wells to review."""
