"""The layout for one hand: the same panels, one at a time."""
