"""The SizeQuote workflow, Rule 6.47(f)."""
