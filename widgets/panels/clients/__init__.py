"""A broker's clients: their fills, their terms, and what is sent to them."""
