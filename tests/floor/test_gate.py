"""`Floor.trade` refuses a wrong print even from a desk that did not ask the gate first."""

import pytest

from terminal.model.base import Refusal
from terminal.model.price import parse_price
from terminal.model.trades import Party
from tests.support import Pit, X

CAUSES = {
    "halts.no_trading": lambda pit: pit.ok("TO1", "halt", reason="News"),
    "day.close": lambda pit: pit.wait("13:02:00"),
    "day.open": lambda pit: pit.ok("TO1", "rotate", gather=True),
    "floor.member": lambda pit: pit.ok("TO1", "leave", who="MM2"),
    "execution.disengaged": lambda pit: pit.ok("TO1", "disengage", reason="Fault", second="TO2"),
    "outcry.offers": lambda pit: pit.order("C1", "sell", 5, "2.10"),
    "outcry.trade_through": lambda pit: pit.away("ISE", "0", "2.10"),
    "cabinet.real_bid": lambda pit: pit.away("ISE", "0.05", "2.40"),
}
NOT_OPEN = {"halts.no_trading", "day.close", "day.open", "floor.member"}
STOPPED_BY = {
    "electronic": NOT_OPEN | {"execution.disengaged", "outcry.offers", "outcry.trade_through"},
    "exposed": NOT_OPEN | {"execution.disengaged", "outcry.offers", "outcry.trade_through"},
    "outcry": NOT_OPEN | {"outcry.offers"},
    "cross": NOT_OPEN | {"outcry.offers"},
    "spread": NOT_OPEN | {"outcry.offers"},
    "sizequote": NOT_OPEN | {"outcry.offers", "outcry.trade_through"},
    "cabinet": NOT_OPEN | {"cabinet.real_bid"},
    "linkage": NOT_OPEN,
    "transfer": NOT_OPEN,
    "binding": {"halts.no_trading", "floor.member"},
    "paper": {"floor.member"},
    "ruling": {"floor.member"},
    "away": set(),
}


def refusal(pit, path):
    """Of MM1 buying from MM2 at 2.20."""
    parties = [Party(name, name, "market_maker") for name in ("MM1", "MM2")]
    try:
        pit.floor.trade(X, parse_price("2.20"), 1, "buy", *parties, "outcry", pit.state.market(X), path=path)
    except Refusal as refused:
        return refused.why.code
    return None


@pytest.mark.parametrize("path", STOPPED_BY)
def test_what_stops_each_way_of_trading(path):
    found = set()
    for cause in CAUSES.values():
        cause(pit := Pit())
        found.add(refusal(pit, path))
    assert found - {None} == STOPPED_BY[path]


@pytest.mark.parametrize("path", sorted({*STOPPED_BY, "rotation"} - {"away"}))
def test_an_expired_series_never_prints_here(path):
    assert refusal(Pit(date="2006-03-20"), path) == "day.expired"


@pytest.mark.parametrize(("price", "qty"), [("2.25", 5), ("2.20", 6)])
def test_no_order_prints_beyond_its_limit_or_size(pit, price, qty):
    pit.order("H", "buy", 5, "2.20", to="FB1")
    parties = pit.state.orders["H"].party(), Party("MM1", "MM1", "market_maker")
    with pytest.raises(Refusal, match=r"6\.46"):
        pit.floor.trade(X, parse_price(price), qty, "buy", *parties, "outcry", pit.state.market(X))
