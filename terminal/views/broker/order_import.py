"""Which of a file's orders the floor would take into a broker's deck now."""

from collections import Counter

from msgspec import Struct
from msgspec.structs import asdict

from terminal.floor.desks.book import orders
from terminal.floor.desks.crowd import spread_orders
from terminal.floor.state import FloorState
from terminal.formats.orders import FileOrder, FileSpread, OrderFile
from terminal.model.base import Refusal
from terminal.model.book.orders import Order, limit_text
from terminal.model.chain import Skipped
from terminal.model.crowd.spread_orders import SpreadOrder, net_limit_text
from terminal.model.market import Side
from terminal.model.series import terms
from terminal.rules.crowd.strategies import strategy_of
from terminal.views.broker.clients import with_defaults
from terminal.views.broker.spread_orders import spread_text


class ImportRow(Struct, frozen=True):
    line: int
    sheet: str
    order: Order | SpreadOrder
    side: Side
    what: str
    limit: str
    position: str
    lasts: str  # with any instructions


class Batch(Struct, frozen=True):
    ready: tuple[ImportRow, ...] = ()
    skipped: tuple[Skipped, ...] = ()

    @property
    def reasons(self) -> str:
        counted = Counter(each.reason for each in self.skipped).most_common()
        return "; ".join(f"{reason} ×{count:,}" for reason, count in counted)


def _checked(state: FloorState, broker: str, id: str, row: FileOrder | FileSpread) -> ImportRow:
    fields = {name: value for name, value in asdict(row).items() if name not in ("line", "sheet", "id")}
    if not fields.pop("account_given"):
        del fields["account"]
    fields = {"account": row.account} | with_defaults(state, broker, fields)
    lasts = row.tif.upper() + " NH" * row.not_held + " AON" * row.all_or_none
    if isinstance(row, FileOrder):
        order = Order(by=broker, to=broker, id=id, **fields)
        orders.check_order(state, order)
        what = terms(row.series).short
        return ImportRow(row.line, row.sheet, order, row.side, what, limit_text(row.price), row.position, lasts)
    spread = SpreadOrder(by=broker, id=id, **fields)
    spread_orders.check_order(state, spread)
    what = spread_text(row.legs) + (f", {row.stock}" if row.stock else "")
    position = "/".join(dict.fromkeys(leg.position or "open" for leg in row.legs))
    side = strategy_of(row.legs).side
    return ImportRow(row.line, row.sheet, spread, side, what, net_limit_text(row.net), position, lasts)


def batch(state: FloorState, broker: str, read: OrderFile, mark: str) -> Batch:
    """A row without an id gets one from the file's `mark` and its place, so that importing twice enters it once."""
    ready: dict[str, ImportRow] = {}
    skipped = list(read.skipped)
    rows: list[FileOrder | FileSpread] = [*read.orders, *read.spreads]
    for row in sorted(rows, key=lambda each: (each.sheet, each.line)):
        id = row.id or "-".join(filter(None, (broker, mark, row.sheet, str(row.line))))
        if id in ready or id in state.used_ids:
            reason = "Its id is on an earlier row" if id in ready else "Already entered today, or its id is taken"
            skipped.append(Skipped(row.line, reason, id, row.sheet))
            continue
        try:
            ready[id] = _checked(state, broker, id, row)
        except Refusal as refusal:
            skipped.append(Skipped(row.line, "The floor refuses it", str(refusal), row.sheet))
    return Batch(tuple(ready.values()), tuple(sorted(skipped, key=lambda each: (each.sheet, each.line))))
