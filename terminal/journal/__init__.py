"""The durable record of events."""
