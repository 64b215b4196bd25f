"""Positions, profit and risk."""
