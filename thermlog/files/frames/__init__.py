"""DLIS, LIS and JSON Well Log Format -> wells."""
