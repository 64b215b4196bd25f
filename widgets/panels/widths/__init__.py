"""Quote width checks, Rule 6.37(b)."""
