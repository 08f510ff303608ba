"""What a well's header says of its position, datum and temperatures, checked before use."""
