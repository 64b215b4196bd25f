"""The panels. Every Panel defined here is found and docked by itself."""
