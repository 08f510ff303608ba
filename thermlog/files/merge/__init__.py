"""Several files, runs or frames of one well -> one well on one depth axis."""
