"""The peer of `floorctl run`: reads the same scenario into pyorderbook, and prints its fills as JSON."""

import json
import sys
from pathlib import Path

from pyorderbook import Book, ask, bid

book, orders = Book(), {}
for line in map(json.loads, Path(sys.argv[1]).read_text().splitlines()):
    if line["do"] == "order":
        order = orders[line["id"]] = (bid if line["side"] == "buy" else ask)("XYZ", float(line["price"]), line["qty"])
        for trade in book.match(order).trades:
            print(json.dumps({"at": line["at"], "price": str(trade.fill_price), "qty": trade.fill_quantity}))
    elif line["do"] == "cancel":
        book.cancel(orders.pop(line["id"]))
