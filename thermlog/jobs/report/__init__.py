"""The work of `report`. `job` runs it, `wells` reads each well, and `findings` sums them up."""
