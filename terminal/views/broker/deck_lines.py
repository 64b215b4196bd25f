"""The deck as a broker reads it: each order against its market, and what may be done with it."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.book.orders import limit_text
from terminal.model.clock import Time, time_text
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import terms
from terminal.views.book.blotter import order_row
from terminal.views.book.receipts import order_text
from terminal.views.broker import deck
from terminal.views.broker.deck import DeckRow, Stage, StampRow
from terminal.views.broker.positions import warning_if_filled
from terminal.views.broker.spread_orders import SpreadAction, SpreadRow, spread_row, spread_rows, spread_stamps
from terminal.views.broker.ticket import MarketRow, OrderTerms, Way, market
from terminal.views.rows import Aid

Action = Literal["represent", "book", "work", "agree", "unmark", "pass", "pick_up", "replace", "cancel", "make_good"]
_WORKABLE: tuple[Stage, ...] = ("new", "represented", "owed")
_PRESSING: tuple[Stage, ...] = ("agreed", "owed", "unclaimed", "sizequote")
_SPREAD_ACTIONS: dict[SpreadAction, Action] = {
    "ask": "represent",
    "book": "work",
    "mark": "agree",
    "unmark": "unmark",
    "pass": "pass",
    "replace": "replace",
    "cancel": "cancel",
}
_NEXT: dict[Stage, str] = {"new": "Represent", "represented": "Work it", "unclaimed": "Pick up"}


class DeckLine(Struct, frozen=True, kw_only=True):
    """Its prices are as spoken: a spread that is sold shows its credit as a positive price."""

    terms: OrderTerms
    what: str
    limit: Price | None
    size: int  # the whole order
    done: int
    average: Price | None
    market: MarketRow
    away: Price | None  # from the limit to the price that would trade; none without a market
    marketable: bool
    received: Time
    stage: Stage
    status: str
    late: bool = False
    agreed: int = 0  # and not yet reported
    instructions: str = ""
    roll: bool = False  # some legs close and others open
    actions: frozenset[Action] = frozenset()
    sizequote: str = ""  # its latest
    asking: bool = False  # and that is still open
    represented: Time | None = None
    executed: Time | None = None
    reported: Time | None = None
    executed_by: str = ""
    stock_awaited: tuple[str, ...] = ()  # its tied trades whose stock is still to be reported
    crosses_with: Aid[tuple[str, ...]] = ()

    @property
    def id(self) -> str:
        return self.terms.id

    @property
    def finished(self) -> bool:
        return self.stage in ("passed", "done")

    @property
    def free(self) -> bool:
        return "represent" in self.actions

    @property
    def headline(self) -> str:
        """What is left to do or, once nothing is, what was done."""
        if self.stage == "done" and self.average is not None:
            verb = "BOUGHT" if self.terms.side == "buy" else "SOLD"
            return f"{verb} {self.done:,} {self.what} at {price_text(self.average)}"
        return f"{self.terms.side.upper()} {self.terms.qty or self.size:,} {self.what} at {limit_text(self.limit)}"

    @property
    def next_step(self) -> str:
        if self.crosses_with and self.stage != "owed":
            return f"⇄ Cross {self.crosses_with[0]}"
        if self.asking and self.stage == "owed":
            return f"SizeQuote; {self.status}"
        return _NEXT.get(self.stage, self.status)

    @property
    def way(self) -> Way:
        """The one to open first."""
        if self.asking or (self.sizequote and self.stage == "agreed"):
            return "sizequote"
        if self.stage not in ("new", "represented", "agreed"):
            return "manage"
        return "cross" if self.crosses_with else "crowd"


def _actions(state: FloorState, row: DeckRow) -> frozenset[Action]:
    stage, order = row.stage, row.entry.order
    free = row.entry.in_hand and stage in _WORKABLE
    booked = bool(stage not in ("passed", "held") and order.leaves and order.place == "book")
    allowed: dict[Action, bool] = {
        "represent": free,
        "book": free,
        "work": free and state.opened.mode != "live",
        "agree": free,
        "unmark": stage == "agreed",
        "pass": free,
        "pick_up": stage == "unclaimed" or booked,
        "replace": free or booked,
        "cancel": free or stage in ("booked", "held"),
        "make_good": stage == "owed",
    }
    return frozenset(action for action, may in allowed.items() if may)


def _line(state: FloorState, row: DeckRow, sizequotes: dict[str, str]) -> DeckLine:
    entry, order = row.entry, row.entry.order
    progress = order_row(state, order)
    now = market(state, order.series) if order.leaves else MarketRow()
    facing = now.ask if order.side == "buy" else now.bid
    away = None
    if facing is not None:
        gap = ZERO if order.price is None else facing - order.price
        away = max(gap if order.side == "buy" else -gap, ZERO)
    last = entry.executions[-1] if entry.executions else None
    flags = {"NH": order.not_held, "AON": order.all_or_none, order.tif.upper(): order.tif != "day"}
    shared = ("id", "series", "side", "account", "position", "tif", "give_up", "client", "cmta")
    return DeckLine(
        terms=OrderTerms(qty=order.leaves, limit=order.price, **{name: getattr(order, name) for name in shared}),
        what=terms(order.series).short,
        limit=order.price,
        size=order.qty,
        done=progress.filled,
        average=progress.average,
        market=now,
        away=away,
        marketable=away == 0 and entry.in_hand and row.stage != "passed" and state.books[order.series].phase == "open",
        received=entry.received[-1].at,
        stage=row.stage,
        status=row.status,
        late=row.late,
        agreed=entry.agreed.qty if entry.agreed else 0,
        instructions=" ".join(flag for flag, given in flags.items() if given),
        actions=_actions(state, row),
        sizequote=sizequotes.get(order.id, ""),
        asking=row.stage == "sizequote" or sizequotes.get(order.id) in state[SizeQuotes].open,
        represented=next((stamp.at for stamp in entry.represented), None),
        executed=last.executed if last else None,
        reported=last.reported if last else None,
        executed_by=last.broker if last else "",
    )


def _spread_line(state: FloorState, row: SpreadRow) -> DeckLine:
    order = state[SpreadOrders].by_id[row.id]
    shared = {
        name: getattr(row, name) for name in ("id", "series", "side", "account", "give_up", "client", "legs", "stock")
    }
    shared["cmta"] = order.entered.cmta
    actions = {_SPREAD_ACTIONS[each] for each in row.actions if each in _SPREAD_ACTIONS}
    return DeckLine(
        terms=OrderTerms(
            qty=row.leaves, limit=order.net, position="close" if row.position == "close" else "open", **shared
        ),
        what=row.what,
        limit=row.limit,
        size=row.qty,
        done=row.done,
        average=row.average,
        market=MarketRow(row.bid, row.ask),
        away=None if row.away is None else max(row.away, ZERO),
        marketable=row.marketable,
        received=row.received,
        stage=row.stage,
        status=row.status,
        late=row.late,
        agreed=order.agreed.qty if order.agreed else 0,
        instructions=row.instructions,
        roll=row.position == "roll",
        actions=frozenset(actions),
        stock_awaited=row.waiting,
        crosses_with=row.crosses_with,
    )


def _can_cross(one: OrderTerms, other: OrderTerms) -> bool:
    if one.side == other.side or one.series != other.series:
        return False
    buy, sell = (one, other) if one.side == "buy" else (other, one)
    return buy.limit is None or sell.limit is None or buy.limit >= sell.limit


def _lines(state: FloorState, rows: list[DeckRow]) -> list[DeckLine]:
    sizequotes = {each.request.order: id for id, each in state[SizeQuotes].by_id.items()}
    lines = [_line(state, row, sizequotes) for row in rows]
    free: dict[str, list[OrderTerms]] = {}
    for line in lines:
        if line.free:
            free.setdefault(line.terms.series, []).append(line.terms)
    return [
        replace(line, crosses_with=tuple(each.id for each in free[line.terms.series] if _can_cross(line.terms, each)))
        if line.free
        else line
        for line in lines
    ]


def deck_lines(state: FloorState, broker: str) -> list[DeckLine]:
    """What is pressing or marketable, then other open business, oldest first. A crossable pair stays together."""
    lines = _lines(state, deck.deck_of(state, broker))
    lines += [_spread_line(state, row) for row in spread_rows(state, broker)]
    live = {line.id: line for line in lines if not line.finished}
    ranked = sorted(live.values(), key=lambda line: (line.stage not in _PRESSING, not line.marketable, line.received))
    order = dict.fromkeys(id for line in ranked for id in (line.id, *line.crosses_with[:1]))
    finished = sorted((line for line in lines if line.finished), key=lambda line: line.received, reverse=True)
    return [live[id] for id in order if id in live] + finished


def deck_line(state: FloorState, broker: str, id: str) -> DeckLine | None:
    if (entry := state[Deck].by_id.get(id)) is None:
        spread = spread_row(state, broker, id)
        return _spread_line(state, spread) if spread else None
    rows = deck.rows_of(state, broker, state[Deck].by_series[entry.order.series])
    return next((line for line in _lines(state, rows) if line.id == id), None)


def waiting(state: FloorState, broker: str) -> int:
    spreads = (each for each in state[SpreadOrders].live() if each.broker == broker)
    return deck.waiting(state, broker) + sum(bool(each.agreed or not each.represented) for each in spreads)


def facing(state: FloorState, broker: str, series: str, side: str) -> list[DeckLine]:
    """The broker's orders on the other side."""
    rows = deck.rows_of(state, broker, [each for each in state[Deck].by_series.get(series, ()) if each.in_hand])
    return [line for line in _lines(state, rows) if line.terms.side != side and not line.finished]


class OrderNotes(Struct, frozen=True):
    stamps: tuple[StampRow, ...] = ()  # newest first
    standing: str = ""
    note: str = ""  # why it came here, or was cancelled
    owed: Why | None = None
    clock: Why | None = None
    cautions: Aid[tuple[str, ...]] = ()


def notes(state: FloorState, id: str) -> OrderNotes:
    if (held := state[SpreadOrders].by_id.get(id)) and (spread := spread_row(state, held.broker, id)):
        made = (StampRow(each.at, each.what, each.broker, each.detail) for each in reversed(spread_stamps(state, id)))
        return OrderNotes(tuple(made), f"{id}: {spread.status.lower()}")
    if (entry := state[Deck].by_id.get(id)) is None:
        return OrderNotes()
    rules, order, clock, cautions = state.rules, entry.order, None, []
    if entry.agreed:
        text = f"{entry.agreed.qty:,} agreed at {time_text(entry.agreed.at)}: report within "
        clock = rules.why("deck.report_within", text + rules.value_text("deck.report_within"))
    if entry.in_hand and order.account == "market_maker":
        cautions.append(str(rules.why("deck.maker_order", "Say aloud that this is a Market Maker's order")))
    if near := warning_if_filled(state, order):
        cautions.append(f"▲ If filled, {near}")
    stamps = tuple(reversed(deck.stamps(state, entry)))
    standing = order_text(state, order, noted=False)
    return OrderNotes(stamps, standing, order.note, deck.liability(state, entry), clock, tuple(cautions))


def standing_text(state: FloorState, id: str) -> str:
    """Where any order stands, and why it went there."""
    return order_text(state, state.orders[id])
