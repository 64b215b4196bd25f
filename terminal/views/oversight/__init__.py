"""Oversight: alerts, errors, disputes and citations."""
