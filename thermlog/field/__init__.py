"""Results across many wells: formation means, their order, a map, and wells to review."""
