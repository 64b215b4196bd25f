"""Trading in the crowd."""
