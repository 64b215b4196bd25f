"""One inbox for every role: what the member owes, and what has happened to it."""
