"""Trades that went wrong, for the tests of claims, disputes and uncompared trades."""

EDITIONS = ("pcx-2005", "pcx-2006", "modern")


def outcry(floor, price, side="buy", by="FB1", account=None, qty=10, contra="MM2", id="O1", **more):
    account = account or ("market_maker" if by.startswith("MM") else "customer")
    crowd = [{"who": contra, "qty": qty, "turn": 1}]
    fields = {"side": side, "qty": qty, "price": price, "account": account, "crowd": crowd, "trade_through": True}
    return floor.ok(by, "outcry_trade", id=id, **fields, **more)


def mistake(floor, price="4.00", bid="2.80", ask="3.00", **more):
    """T1, away from ISE's market."""
    floor.away("ISE", bid, ask)
    return outcry(floor, price, **more)


def ruled(floor, by="FB1", **more):
    floor.ok(by, "error_claim", id="E1", trade="T1")
    return floor.do("TO1", "error_rule", id="E1", **more)


def next_morning(floor):
    floor.skip(7 * 3600)
    floor.ok("TO1", "next_day")


def open_series(floor, bid, ask, crossing=None):
    """After 06:30, on the LMM's quote, and with a trade at `crossing`."""
    floor.skip(max(0, (floor_state(floor).today_at("day.open") - floor_state(floor).now) / 1e6))
    floor.quote("LMM", bid, ask)
    if crossing:
        floor.order("B", "buy", 5, crossing)
        floor.order("S", "sell", 5, crossing)
    return floor.stock("26.00", "26.02", "26.01")


def floor_state(floor):
    return getattr(floor, "state", None) or floor.day
