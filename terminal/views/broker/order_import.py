"""Which of a file's orders the floor would take into a broker's deck now."""

from collections import Counter

from msgspec import Struct
from msgspec.structs import asdict

from terminal.floor.desks.book.orders import check_order
from terminal.formats.orders import FileOrder, OrderFile
from terminal.model.base import Refusal
from terminal.model.book.orders import Order
from terminal.model.chain import Skipped
from terminal.views.replica import FloorReplica


class Batch(Struct):
    ready: list[tuple[FileOrder, Order]] = []
    skipped: list[Skipped] = []

    @property
    def reasons(self) -> str:
        counted = Counter(each.reason for each in self.skipped).most_common()
        return "; ".join(f"{reason} ×{count:,}" for reason, count in counted)


def batch(day: FloorReplica, broker: str, read: OrderFile, mark: str) -> Batch:
    """A row without an id gets one from the file's `mark` and its place, so that importing twice enters it once."""
    found, seen = Batch(skipped=list(read.skipped)), set()
    for row in read.orders:
        terms = {name: value for name, value in asdict(row).items() if name not in ("line", "sheet", "id")}
        id = row.id or "-".join(filter(None, (broker, mark, row.sheet, str(row.line))))
        order = Order(by=broker, to=broker, id=id, **terms)
        if id in seen or id in day.used_ids:
            reason = "Its id is on an earlier row" if id in seen else "Already entered today, or its id is taken"
            found.skipped.append(Skipped(row.line, reason, id, row.sheet))
            continue
        try:
            check_order(day, order)
        except Refusal as refusal:
            found.skipped.append(Skipped(row.line, "The floor refuses it", str(refusal), row.sheet))
        else:
            seen.add(id)
            found.ready.append((row, order))
    found.skipped.sort(key=lambda each: (each.sheet, each.line))
    return found
