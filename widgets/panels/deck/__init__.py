"""The broker's order deck, and outages."""
