"""The joint estimate of the rock: of all plausible rocks at a depth, those that give its logs."""
