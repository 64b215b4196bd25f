"""A broker's own work: the deck, paper tickets and positions."""
