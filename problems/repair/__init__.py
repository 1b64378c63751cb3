"""Which joints to repair in which year."""
