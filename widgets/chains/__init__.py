"""File > Open chain: check a real option chain's widths, or start the simulator from it."""

from widgets.chains.window import ChainWindow

__all__ = ["ChainWindow"]
