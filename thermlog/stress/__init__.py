"""Overburden, pore pressure and effective stress from logs."""
