"""The window and its panels. Private: docs/compatibility.md lists the public surface."""
