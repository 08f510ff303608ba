"""Reads DLIS, LIS and JSON Well Log Format, which hold their curves in frames."""
