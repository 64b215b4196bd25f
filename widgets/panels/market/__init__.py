"""The market as everyone sees it, and electronic orders."""
