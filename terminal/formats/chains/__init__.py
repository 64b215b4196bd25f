"""Reads vendors' option chains by what their columns mean."""

from terminal.formats.chains.reader import Corrections, preview_columns, read_chain

__all__ = ["Corrections", "preview_columns", "read_chain"]
