"""From TC to temperature and heat flow: in one well, and in `field`. Start reading at `profile`."""
