"""From logs to TC. Start reading at `chain`."""
