"""The order in hand: one ticket, its market, and every way to work it."""
