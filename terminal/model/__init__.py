"""Prices, series, members, commands and events: plain frozen data."""
