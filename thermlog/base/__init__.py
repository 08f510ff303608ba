"""Arrays, units, the catalog of curves and the errors: what every other part uses."""
