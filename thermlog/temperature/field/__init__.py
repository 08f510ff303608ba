"""The fit of a field: pooled formations, a map of heat flow, and the prognosis of a new well."""
