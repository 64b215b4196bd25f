"""What screens and reports read, built from events."""
