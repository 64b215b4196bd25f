"""A drill whose answers are easy to search for."""

QUOTE = """
title = "A quote"
seat = "MM1"

[[step]]
ask = "Quote the series."
rule = "sizequote.one_better"
hint = "Think of the lighthouse."
why = "The keeper's number is the size."
seconds = 3600
move = [{ do = "quote", bid = "2.00", bid_size = 7319, ask = "2.20", ask_size = 10 }]
terms = ["bid_size"]
"""
ANSWERS = ("lighthouse", "keeper", "[[step]]", "not 7319")
