"""Vertical depth from the surface down, and the filling of gaps in logs."""
