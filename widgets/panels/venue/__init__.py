"""A live venue: what we told it, where we differ, and every message."""
