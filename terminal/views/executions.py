"""Which commands can make a trade, and each in a few words, for a screen that asks before it sends one."""

from terminal.floor.ledgers.sizequotes import SizeQuotes
from terminal.floor.state import FloorState
from terminal.formats.wire import command_as_written
from terminal.model.base import Command, name_of
from terminal.model.market import Quote
from terminal.model.price import price_text
from terminal.model.sizequotes import SizeQuoteExecute

# Those that trade though they name no side, and those that name one and cannot trade.
_TRADING = {
    "assign_contracts", "book_order", "error_agree", "linkage_answer", "make_good", "pa_order", "pa_request",
    "paper_trade", "replace", "satisfaction_correct", "satisfy", "sizequote_execute", "stock_leg", "transfer_accept",
    "transfer_divide", "work_order",
}  # fmt: skip
_HARMLESS = {
    "paper_order",
    "present_order",
    "request_assignment",
    "sizequote_request",
    "spread_request",
    "transfer_offer",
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


def in_brief(state: FloorState, command: Command) -> str:
    if isinstance(command, SizeQuoteExecute) and command.price and (open := state[SizeQuotes].by_id.get(command.id)):
        return f"{open.request.side.upper()} {open.request.qty:,} {open.request.series} at {price_text(command.price)}"
    said = command_as_written(command, state.now)
    if "side" in said and "series" in said:
        price = said.get("price", "market" if said["do"] == "order" else "")
        return f"{said['side'].upper()} {said.get('qty', '')} {said['series']}" + (f" at {price}" if price else "")
    terms = (
        f"{name} {said[name]}"
        for name in ("id", "order", "trade", "series", "qty", "price", "bid", "ask")
        if name in said
    )
    legs = (f"{leg['side']} {leg['series']} at {leg.get('price', '')}" for leg in said.get("legs", ()))
    return f"{said['do'].replace('_', ' ').capitalize()}: {', '.join([*terms, *legs])}"
