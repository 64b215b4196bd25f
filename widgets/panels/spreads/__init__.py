"""Orders of several legs."""
