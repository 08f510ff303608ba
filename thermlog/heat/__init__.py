"""Temperature and heat flow in one well, from its TC log. Start reading at `profile`."""
