"""The simulated traders. Every Trader defined here is found and run by itself."""
