"""What the outside world tells us: away quotes, the underlying, and the exchange's word on our trades."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.market import Away, AwayQuote, AwayQuoted, Underlying, UnderlyingMoved, UnderlyingQuote, two_sided
from terminal.model.price import Price
from terminal.model.trades import ConfirmTrade, RefuseTrade, TradeConfirmed, TradeRefused


def _not_negative(state: FloorState, **prices: Price) -> None:
    for name, price in prices.items():
        if price < 0:
            raise state.rules.refusal("floor.input", f"The {name} is negative", name)


@handles(AwayQuote, "feed", live=True)
def away_quote(floor: Floor, command: AwayQuote) -> None:
    state = floor.state
    checks.book(state, command.series)
    exchange = checks.text(state, command.exchange, "exchange")
    _not_negative(state, bid=command.bid, ask=command.ask)
    checks.size(state, command.bid_size, "bid_size", least=0)
    checks.size(state, command.ask_size, "ask_size", least=0)
    quote = two_sided(command.bid, command.bid_size, command.ask, command.ask_size)
    floor.emit(AwayQuoted(series=command.series, away=Away(exchange, quote, command.firm, command.rotation)))


@handles(UnderlyingQuote, "feed", live=True)
def underlying(floor: Floor, command: UnderlyingQuote) -> None:
    checks.option_class(floor.state, command.root)
    _not_negative(floor.state, bid=command.bid, ask=command.ask, last=command.last)
    floor.emit(UnderlyingMoved(root=command.root, underlying=Underlying(command.bid, command.ask, command.last)))


def _check_pending(state: FloorState, id: str) -> None:
    if checks.standing_trade(state, id).status != "pending":
        raise state.rules.refusal("floor.state", f"{id} is already confirmed", "trade")


@handles(ConfirmTrade, "feed", live=True)
def confirm(floor: Floor, command: ConfirmTrade) -> None:
    _check_pending(floor.state, command.trade)
    floor.emit(TradeConfirmed(trade=command.trade))


@handles(RefuseTrade, "feed", live=True)
def refuse(floor: Floor, command: RefuseTrade) -> None:
    _check_pending(floor.state, command.trade)
    reason = checks.text(floor.state, command.reason)
    event = floor.state.trades[command.trade].event
    floor.emit(TradeRefused(trade=event.id, reason=reason))
    why = floor.rules.why(
        "floor.confirmation", f"The exchange refused {mention.trade(event.id)}, so it does not stand: {reason}"
    )
    floor.alert(
        why, who=event.party(event.taker or "buy").member, series=event.series, trade=event.id, urgency="urgent"
    )
