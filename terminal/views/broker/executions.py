"""Which commands can make a trade, and each in a few words, for a screen that asks before it sends one."""

from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.state import FloorState
from terminal.formats.wire import command_as_written
from terminal.model.base import Command, name_of
from terminal.model.book.orders import limit_text
from terminal.model.broker.deck import MakeGood
from terminal.model.crowd.sizequote import SizeQuoteExecute
from terminal.model.market import Quote, two_sided
from terminal.model.price import price_text

# Those that trade though they name no side, and those that name one and cannot trade.
_TRADING = {
    "assign_contracts", "book_order", "error_agree", "linkage_answer", "make_good", "pa_order", "pa_request",
    "paper_trade", "replace", "satisfaction_correct", "satisfy", "sizequote_execute", "stock_leg", "transfer_accept",
    "transfer_divide", "work_order",
}  # fmt: skip
_HARMLESS = {
    "dispute_rule",
    "paper_order",
    "present_order",
    "request_assignment",
    "sizequote_request",
    "spread_request",
    "transfer_offer",
    "uncompared",
}
_MOST_LEGS = 4  # or the slider would be pushed off a small screen
_ON_AN_ORDER = {
    "book_order": "Book {id}",
    "pa_order": "Send {id} to {exchange}",
    "pa_request": "Ask for a P/A Order for {id}",
    "replace": "Change {id}",
    "work_order": "Work {id}",
}


def can_trade(state: FloorState, command: Command) -> bool:
    if isinstance(command, Quote):
        book = state.books.get(command.series)
        if book is None or command.via != "electronic":
            return False
        ours = book.ours()
        return bool(
            (command.bid_size and ours.ask_size and command.bid >= ours.ask)
            or (command.ask_size and command.ask <= ours.bid)
        )
    name, fields = name_of(type(command)), command.__struct_fields__
    return name in _TRADING or (
        name not in _HARMLESS and ("side" in fields or "legs" in fields) and not getattr(command, "to", "")
    )


def _ticket(side: str, qty: int, series: str, price: str) -> str:
    return f"{side.upper()} {qty:,} {series}" + (f" at {price}" if price else "")


def in_brief(state: FloorState, command: Command) -> str:
    """The side, size, series and price, even where the command only names an order: nobody can check an id."""
    if isinstance(command, SizeQuoteExecute) and command.price and (open := state[SizeQuotes].by_id.get(command.id)):
        return _ticket(open.request.side, open.request.qty, open.request.series, price_text(command.price))
    if isinstance(command, Quote):
        return f"Quote {command.series}: {two_sided(command.bid, command.bid_size, command.ask, command.ask_size)}"
    said = command_as_written(command, state.now)
    doing = said["do"].replace("_", " ").capitalize()
    if "side" in said and "series" in said:
        price = said.get("price", "market" if said["do"] == "order" else "")
        return _ticket(said["side"], said["qty"], said["series"], price)
    if said["do"] in _ON_AN_ORDER and (order := state.orders.by_id.get(said.get("order", said.get("id", "")))):
        doing = _ON_AN_ORDER[said["do"]].format(id=order.id, exchange=said.get("exchange"))
        price = said.get("price") or limit_text(order.price)
        return f"{doing}: {_ticket(order.side, said.get('qty') or order.leaves, order.series, price)}"
    if isinstance(command, MakeGood) and (entry := state[Deck].by_id.get(command.id)):
        return f"Make good {command.id}: {_ticket(entry.order.side, entry.owed, entry.order.series, '')}"
    terms = [f"{name} {said[name]}" for name in ("id", "qty", "price") if name in said]
    if trade := state.trades.by_id.get(said.get("trade", "")):
        terms.insert(0, f"{trade.event.id}, {trade.event.qty:,} {trade.event.series} at {price_text(trade.price)}")
    legs = [
        _ticket(leg["side"], said["qty"] * leg.get("ratio", 1), leg["series"], leg.get("price", ""))
        for leg in said.get("legs", ())
    ]
    if len(legs) > _MOST_LEGS:
        legs[_MOST_LEGS - 1 :] = [f"and {len(legs) - _MOST_LEGS + 1} more legs"]
    return "\n".join([f"{doing}: {', '.join(terms)}", *legs])
