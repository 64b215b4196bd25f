"""The crowd: calls, outcry, crosses, spreads, SizeQuotes and transfers."""
