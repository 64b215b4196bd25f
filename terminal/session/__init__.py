"""Joins a floor to its journal, its exchange and a window."""
