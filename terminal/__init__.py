"""Everything that is not a screen. Private: docs/compatibility.md lists the public surface."""

__version__ = "0.1.0"
