"""A venue's reports in the floor's words. A value that cannot be read raises ValueError: nothing is guessed."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from msgspec.structs import replace

from terminal.exchange.fix.fields import Message
from terminal.exchange.fix.instruments import Instruments
from terminal.model.market import Side
from terminal.model.price import Price
from terminal.model.venue import OrderStatus, ReportKind, VenueSays

_SIDES: dict[str, Side] = {"1": "buy", "3": "buy", "2": "sell", "4": "sell", "5": "sell", "6": "sell"}
_EXECUTIONS: dict[str, ReportKind] = {
    "0": "accepted", "3": "cancelled", "4": "cancelled", "C": "cancelled", "5": "replaced", "8": "rejected",
    "F": "fill", "1": "fill", "2": "fill", "G": "correct", "H": "bust", "I": "status", "D": "status",
    "6": "pending", "7": "pending", "9": "pending", "A": "pending", "B": "pending", "E": "pending",
}  # fmt: skip
_TRANSACTIONS: dict[str, ReportKind] = {"1": "bust", "2": "correct", "3": "status"}  # tag 20, which outranks 150
_STATUSES: dict[str, OrderStatus] = {
    "0": "working", "1": "working", "5": "working", "7": "working", "D": "working", "2": "filled", "3": "done_for_day",
    "B": "done_for_day", "4": "cancelled", "C": "cancelled", "6": "changing", "E": "changing", "8": "rejected",
    "9": "suspended", "A": "arriving", "": "",
}  # fmt: skip
_QUOTES: dict[str, ReportKind] = {
    "0": "accepted", "12": "accepted", "13": "accepted", "5": "rejected", "11": "rejected", "9": "not_found",
    "8": "pending", "10": "pending", **dict.fromkeys(("1", "2", "3", "4", "6", "7", "14", "15"), "cancelled"),
}  # fmt: skip
_ORDER_REASONS = {
    "1": "unknown symbol", "2": "exchange closed", "3": "over a limit", "4": "too late", "5": "unknown order",
    "6": "duplicate order", "8": "stale order", "13": "incorrect quantity", "15": "unknown account",
}  # fmt: skip
_CANCEL_REASONS = {"0": "too late", "1": "unknown order", "3": "a change is already pending", "6": "duplicate id"}
_QUOTE_REASONS = {
    "1": "unknown symbol", "2": "exchange closed", "3": "over a limit", "4": "too late", "5": "unknown quote",
    "6": "duplicate quote", "7": "too wide", "8": "invalid price", "9": "not authorized to quote it",
}  # fmt: skip
_LEG_TAGS = {600: 55, 602: 48, 608: 461, 609: 167, 610: 200, 611: 541, 612: 202}


def _id(text: str) -> str:
    return "" if text.upper() in ("NONE", "[N/A]") else text


def _status(message: Message) -> OrderStatus:
    if message[39] not in _STATUSES:
        raise ValueError(f"tag 39 is {message[39][:20]!r}, which is no order status")
    return _STATUSES[message[39]]


def _aside(message: Message, tag: int) -> Price | None:
    """A price that is only compared, so that a fill is never lost for it."""
    with suppress(ValueError):
        return message.price(tag, rounded=True) or None
    return None


def _trade(message: Message, kind: ReportKind, id: str) -> tuple[int, Price | None]:
    if kind not in ("fill", "correct", "bust"):
        return 0, None
    qty, price = message.size(32) or 0, message.price(31)
    if kind == "fill" and not (qty and price is not None and id):
        raise ValueError("a fill needs its ExecID, LastQty and LastPx, tags 17, 32 and 31")
    return qty, price


def _series(message: Message, instruments: Instruments) -> str:
    """Empty for a spread as a whole."""
    if message[442] == "3" or (message[167] == "MLEG" and message[442] != "2"):
        return ""
    series = instruments.series(message)
    if not series and message[442] == "2":
        raise ValueError("it is for one leg of a spread, and does not name the series")
    return series


def _kind(message: Message, status: OrderStatus) -> ReportKind:
    kind = _TRANSACTIONS.get(message[20]) or _EXECUTIONS.get(message[150])
    if kind is None or message[20] not in ("", "0", *_TRANSACTIONS):
        tag = 20 if kind else 150
        raise ValueError(f"tag {tag} is {message[tag][:20]!r}, which is no kind of execution report")
    if kind == "correct" and message[32] and not message.size(32):
        return "bust"
    if kind == "rejected" and message[103] == "6" and status not in ("", "rejected"):
        return "status"  # a duplicate, answered with how the first one stands
    if status == "rejected" and kind in ("status", "rejected", "accepted", "pending"):
        asked = kind == "status" or bool(message[790])
        return "not_found" if asked and message[103] in ("5", "") and not message.size(14) else "rejected"
    return kind


def execution(message: Message, instruments: Instruments) -> Iterator[VenueSays]:
    # Without an OrdStatus, the ExecType says the same of an order that has ended.
    status = _status(message) or (_STATUSES[message[150]] if message[150] in ("2", "3", "4", "8", "C") else "")
    kind, series = _kind(message, status), _series(message, instruments)
    qty, price = _trade(message, kind, message[17])
    if kind == "correct" and series and price is not None and price <= 0:
        raise ValueError("a corrected price must be above zero")
    says = VenueSays(
        kind=kind,
        ref=_id(message[11]) or message[117] or message[693] or message[548] or message[790],
        of=_id(message[41]) or message[548] or message[117],
        text=message[58] or _ORDER_REASONS.get(message[103], ""),
        venue_id=_id(message[37]),
        exec_id=message[17],
        corrects=message[19] or (message[17] if kind in ("bust", "correct") else ""),
        series=series,
        side=_SIDES.get(message[54]),
        qty=qty,
        price=price,
        filled=message.size(14),
        leaves=message.size(151),
        average=_aside(message, 6),
        order_qty=message.size(38),
        limit=_aside(message, 44),
        status=status,
        restated=message[150] == "D" and message[20] != "3",
    )
    if kind == "fill" and not series:
        yield from _legs(message, says, instruments)
    yield says


def _legs(message: Message, whole: VenueSays, instruments: Instruments) -> Iterator[VenueSays]:
    """A spread's fill may list its legs' prices, in place of a report for each."""
    for number, leg in enumerate(message.entries(555), 1):
        if (price := leg.price(637)) is not None:
            series = instruments.series(Message([(same, leg[tag]) for tag, same in _LEG_TAGS.items() if leg[tag]]))
            if not series:
                raise ValueError(f"its leg {number} does not name a series")
            qty = whole.qty * (leg.size(623) or 1) if leg[623] or not leg[687] else leg.size(687) or 0
            id = f"{whole.exec_id}/{number}"
            yield VenueSays(
                kind="fill",
                ref=whole.ref,
                venue_id=whole.venue_id,
                exec_id=id,
                series=series,
                qty=qty,
                price=price,
                source="legs",
            )


def cancel_reject(message: Message, _: Instruments) -> Iterator[VenueSays]:
    text = message[58] or _CANCEL_REASONS.get(message[102], "")
    yield VenueSays(kind="rejected", ref=message[11], text=text, status=_status(message))


def quote_status(message: Message, instruments: Instruments) -> Iterator[VenueSays]:
    """A quote status report, or a quote acknowledgement, which may accept the message and refuse its one entry."""
    status = "5" if message[368] else message[297]
    if status not in _QUOTES:
        raise ValueError(f"tag 297 is {status[:20]!r}, which is no quote status")
    named = instruments.name(message) or message[311].upper()
    # "Cancelled for symbol" is also how a venue answers the pull of one quote, which its id then names.
    everywhere = status in ("2", "4") or (status == "3" and not named)
    scope = "*" if everywhere else named.split()[0] if status == "3" else ""
    if _QUOTES[status] == "cancelled" and not scope and not _id(message[117]):
        scope = named
    text = message[58] or _QUOTE_REASONS.get(message[300] or message[368], "")
    series = instruments.series(message)
    yield VenueSays(kind=_QUOTES[status], ref=_id(message[117]), text=text, series=series, quotes_in=scope)


def trade_report_ack(message: Message, _: Instruments) -> Iterator[VenueSays]:
    refused = message[939] == "1" or message[150] == "8" or message[856] == "3"
    kind: ReportKind = "rejected" if refused else "pending" if message[150] in ("A", "6", "E") else "accepted"
    yield VenueSays(kind=kind, ref=message[571], text=message[58])


def trade_report(message: Message, instruments: Instruments) -> Iterator[VenueSays]:
    """One for each side that it lists. Its ExecID is the trade's own, even in a bust."""
    kind: ReportKind = "fill"
    if message[856] in ("1", "3") or message[150] == "8":
        raise ValueError("it alleges or declines a trade, which only a person can answer")
    if message[487] in ("1", "4") or message[150] == "H" or message[856] in ("6", "7"):
        kind = "bust"
    elif message[487] == "2" or message[150] == "G" or message[856] == "5":
        kind = "correct"
    ids = [message[tag] for tag in ((17, 571, 527, 880) if kind == "fill" else (19, 572, 17, 527, 880))]
    names = tuple(dict.fromkeys(filter(None, ids)))
    id = next(iter(names), "") if kind == "fill" else message[571]
    qty, price = _trade(message, kind, id)
    told = VenueSays(kind=kind, ref="", exec_id=id, series=_series(message, instruments), qty=qty, price=price)
    told = replace(told, names=names, corrects="" if kind == "fill" else next(iter(names), ""), source="trade report")
    for side in list(message.entries(552)) or [message]:
        yield replace(told, ref=_id(side[11]), venue_id=_id(side[37]), side=_SIDES.get(side[54]), text=side[58])


def reject_text(message: Message) -> str:
    text = message[58] or f"reason {message[373] or message[380] or message[281] or 'not given'}"
    return f"{text} (tag {message[371]})" if message[371] else text


REPORTS: dict[str, Callable[[Message, Instruments], Iterator[VenueSays]]] = {
    "8": execution,
    "9": cancel_reject,
    "AI": quote_status,
    "b": quote_status,
    "AR": trade_report_ack,
    "AE": trade_report,
}
