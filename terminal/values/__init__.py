"""What options are worth. Values advise: no rule decides on one.

QuantLib and NumPy are slow to load, so each is imported when it is first needed.
"""
