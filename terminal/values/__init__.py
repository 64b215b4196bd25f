"""What options are worth. Values advise: no rule decides on one.

QuantLib is slow to load, so it is imported when it is first needed.
"""
