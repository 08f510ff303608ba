"""The calculations behind `thermlog lab`, on tables of laboratory measurements."""
