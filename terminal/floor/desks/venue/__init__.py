"""A live venue's word: on orders, quotes and floor trades, on its market, and on the link itself."""
