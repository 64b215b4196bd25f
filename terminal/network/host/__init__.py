"""The one process that decides for a floor, and the standbys that follow it."""
