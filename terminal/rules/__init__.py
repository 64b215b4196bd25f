"""One pure module per rule, and the rulebook that holds their values."""
