"""The exchange adapter contract, and the adapters behind it."""
