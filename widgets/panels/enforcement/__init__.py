"""Calls for makers, presence, firm quotes and citations."""
