"""A seeded market: a moving underlying, away exchanges, a crowd and its customers."""
