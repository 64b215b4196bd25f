"""A live venue over FIX 4.4. Only `gateway`, which runs as its own process, imports QuickFIX."""
