"""The engine: commands in, events out. It has no I/O, wall clock or randomness."""
