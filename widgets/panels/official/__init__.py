"""The Trading Official's console."""
