"""The guards for real money. Each raises a Refusal that says it is ours."""

from terminal.floor.ledgers.venue import Mirror, VenueLedger
from terminal.floor.state import FloorState
from terminal.model.market import SIDES, Side, TwoSided, opposite
from terminal.model.price import Price
from terminal.model.series import Series
from terminal.model.venue import FLOOR_TRADES, Instructed, Service
from terminal.rules.limits import breaches, over_size

OURS = "Not sent by this terminal"


def check_link(state: FloorState, unless_lacking: Service | None = None) -> None:
    """A floor trade that the venue has no message for needs no link."""
    if not state[VenueLedger].up and unless_lacking not in state[VenueLedger].lacks:
        raise state.rules.refusal("live.link", f"{OURS}: the link to the venue is down, and nothing is queued")


def check_fresh(state: FloorState, series: Series) -> None:
    age, most = state[Mirror].age(series), state[VenueLedger].limits.stale_seconds
    if series in state[Mirror].doubted:
        text = f"{OURS}: the market data for {series} is stale, and the venue has been asked for it again"
        raise state.rules.refusal("live.stale", text)
    if age is None:
        raise state.rules.refusal("live.stale", f"{OURS}: the venue has sent no market data for {series}")
    if age >= most:
        text = f"{OURS}: the market data for {series} is stale, {age} s old against a limit of {most} s"
        raise state.rules.refusal("live.stale", text)


def check_size(state: FloorState, qty: int, field: str = "qty") -> None:
    if breach := over_size(state[VenueLedger].limits, qty):
        raise state.rules.refusal("live.limits", f"{OURS}: {breach.text}", field)


def check_terms(
    state: FloorState,
    series: Series,
    side: Side,
    qty: int,
    price: Price | None,
    fields: tuple[str, str] = ("qty", "price"),
) -> None:
    """A market order is judged at the NBBO. With no market to go by, a limit order has no band."""
    limits, rules = state[VenueLedger].limits, state.rules
    check_size(state, qty, fields[0])
    facing = state.books[series].nbbo().price(opposite(side))
    if price is None:
        check_fresh(state, series)
        if (price := facing) is None:
            raise rules.refusal("live.limits", f"{OURS}: a market order has nothing to trade with", fields[1])
    for breach in breaches(limits, side, qty, price, facing):
        raise rules.refusal("live.limits", f"{OURS}: {breach.text}", fields[1] if breach.limit == "band" else fields[0])


def check_quote(state: FloorState, series: Series, quote: TwoSided) -> None:
    for side, name in zip(SIDES, ("bid", "ask"), strict=True):
        if size := quote.size(side):
            check_terms(state, series, side, size, quote.price(side), (f"{name}_size", name))


def check_instruction(state: FloorState, event: Instructed) -> None:
    """The last check, which nothing reaches the venue without. Making an order smaller is always allowed."""
    if not event.by_hand:
        check_link(state)
    if event.kind == "replace":
        now = state[VenueLedger].orders[event.of].at_venue
        if event.price == now.price and event.qty < now.qty:
            return
    if event.kind in ("order", "replace"):
        check_terms(state, event.series, event.side, event.qty, event.price)
    elif event.quote:
        check_quote(state, event.series, event.quote)
    elif event.kind in FLOOR_TRADES:
        for trade in (state.trades[id].event for id in event.trades):
            # A cabinet trade is meant to be far from any market.
            for side in SIDES[:1] if trade.venue == "cabinet" else SIDES:
                check_terms(state, trade.series, side, trade.qty, trade.price)
