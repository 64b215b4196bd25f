"""A venue's reports in the floor's words. A value that cannot be read raises ValueError: nothing is guessed."""

from terminal.exchange.fix.fields import Message
from terminal.exchange.fix.outbound import SIDE_CODES
from terminal.model.venue import ReportKind, TradingStatus, VenueSays

_SIDES = {code: side for side, code in SIDE_CODES.items()}
_EXECUTIONS: dict[str, ReportKind | None] = {
    "0": "accepted", "3": "cancelled", "4": "cancelled", "C": "cancelled", "5": "replaced", "8": "rejected",
    "F": "fill", "1": "fill", "2": "fill", "G": "correct", "H": "bust", "I": "status", "D": "status",
    "6": None, "7": None, "9": None, "A": None, "B": None, "E": None,
}  # fmt: skip
_ENDED = ("2", "3", "4", "8", "C")
_QUOTES: dict[str, ReportKind | None] = {
    "0": "accepted", "12": "accepted", "13": "accepted", "5": "rejected", "11": "rejected", "9": "not_found",
    "8": None, "10": None, **dict.fromkeys(("1", "2", "3", "4", "6", "7", "14", "15"), "cancelled"),
}  # fmt: skip
STATUSES: dict[str, TradingStatus] = {
    "1": "preopen", "21": "preopen", "2": "halted", "4": "halted", "3": "open", "17": "open", "22": "rotation",
    "23": "fast", "18": "closed", "19": "closed", "20": "closed",
}  # fmt: skip
_ORDER_REASONS = {"1": "unknown symbol", "2": "exchange closed", "3": "over a limit", "6": "duplicate order"}
_CANCEL_REASONS = {"0": "too late", "1": "unknown order", "3": "a change is already pending"}


def execution(message: Message) -> VenueSays | None:
    if message[150] not in _EXECUTIONS:
        raise ValueError(f"tag 150 is {message[150][:20]!r}, which is no kind of execution report")
    kind, status = _EXECUTIONS[message[150]], message[39]
    # "Done for the day" leaves an order that is good till cancelled alive.
    if kind is None or (kind == "status" and status == "A") or (message[150] == "3" and message[59] == "1"):
        return None
    if status == "8" and kind in ("status", "rejected"):
        asked = kind == "status" or bool(message[790])
        kind = "not_found" if asked and message[103] in ("5", "") and not message.size(14) else "rejected"
    whole = message[442] == "3" or (message[167] == "MLEG" and message[442] != "2")
    qty, price = message.size(32) or 0, message.price(31)
    if kind == "fill" and not (qty and price is not None and (price > 0 or whole) and message[17]):
        raise ValueError("a fill needs its ExecID, LastQty and LastPx, tags 17, 32 and 31")
    if kind == "correct" and price is not None and price <= 0:
        raise ValueError("a corrected price must be above zero")
    return VenueSays(
        kind=kind,
        ref=message[11] or message[117] or message[693] or message[548] or message[790],
        of=message[41],
        text=message[58] or _ORDER_REASONS.get(message[103], ""),
        venue_id="" if message[37] == "NONE" else message[37],
        exec_id=message[17],
        corrects=message[19],
        series="" if whole else message.series(),
        side=_SIDES.get(message[54]),
        qty=qty,
        price=price,
        filled=message.size(14),
        leaves=0 if status in _ENDED and not (status == "3" and message[59] == "1") else message.size(151),
        average=message.price(6, rounded=True) or None,
        order_qty=message.size(38),
        limit=message.price(44) or None,
        complete=status == "2",
    )


def cancel_reject(message: Message) -> VenueSays:
    return VenueSays(kind="rejected", ref=message[11], text=message[58] or _CANCEL_REASONS.get(message[102], ""))


def quote_status(message: Message) -> VenueSays | None:
    if message[297] not in _QUOTES:
        raise ValueError(f"tag 297 is {message[297][:20]!r}, which is no quote status")
    kind = _QUOTES[message[297]]
    return kind and VenueSays(kind=kind, ref=message[117], text=message[58])


def trade_report_ack(message: Message) -> VenueSays:
    refused = message[939] == "1" or message[150] == "8"
    return VenueSays(kind="rejected" if refused else "accepted", ref=message[571], text=message[58])


def reject_text(message: Message) -> str:
    text = message[58] or f"reason {message[373] or message[380] or 'not given'}"
    return f"{text} (tag {message[371]})" if message[371] else text


REPORTS = {"8": execution, "9": cancel_reject, "AI": quote_status, "AR": trade_report_ack}
