"""Alerts on firm quotes, Rule 6.86, and on the practices that Rule 6.90(e) prohibits."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.maximum_size import MaximumSizes
from terminal.floor.ledgers.oversight.conduct import Holders, Presentation, Presentations, holder_of
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.book.orders import OrderAccepted
from terminal.model.day.halts import Halted
from terminal.model.market import Quoted, Side, better_for, opposite
from terminal.model.oversight.conduct import BackedAway, OrderPresented, PresentOrder, ReportBackingAway
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Traded
from terminal.rules.oversight import conduct


def quotes_are_firm(state: FloorState, series: Series) -> bool:
    return state.books[series].phase == "open" and state.class_of(series).fast is None


@handles(PresentOrder, "broker", live=True)
def present_order(floor: Floor, command: PresentOrder) -> None:
    state, series = floor.state, command.series
    book = checks.trading(state, series)
    checks.at_post(state, command.by, book.terms.root, "by", "broker")
    checks.size(state, command.qty)
    if not quotes_are_firm(state, series):
        raise floor.rules.refusal(
            "firm.window", f"{book.terms.root} is a fast market: its quotes are not firm", "series"
        )
    best = book.sides[opposite(command.side)].best
    sizes = {each.member: each.qty for each in best.dealers.values() if each.quote} if best else {}
    if not (best and sizes):
        text = f"No maker is quoting our best {'offer' if command.side == 'buy' else 'bid'}"
        raise floor.rules.refusal("firm.responsible", text, "side")
    id = state.next_id("FQ", OrderPresented)
    floor.emit(
        OrderPresented(
            id=id, by=command.by, series=series, side=command.side, qty=command.qty, price=best.price, sizes=sizes
        )
    )
    floor.start_timer("firm_quote", id, floor.now + floor.rules.span("firm.window"))


@fires("firm_quote")
def makers_are_released(floor: Floor, id: str) -> None:
    """A broker who never traded has no complaint. The timer's end closes the record."""


def release_in_a_halt(floor: Floor, _: list[Halted]) -> None:
    for id, presentation in list(floor.state[Presentations].open.items()):
        if floor.state.class_of(presentation.event.series).halt:
            floor.stop_timer("firm_quote", id)


def release_from_price(floor: Floor, series: Series, side: Side, price: Price) -> None:
    """Quotes that the exchange moves under 6.93(e) are not makers backing away."""
    for id, presentation in list(floor.state[Presentations].open.items()):
        event = presentation.event
        if (event.series, event.side) == (series, side) and not better_for(side, price, event.price):
            floor.stop_timer("firm_quote", id)


def _held_for(state: FloorState, presentation: Presentation, who: str) -> int:
    released = who in presentation.backed_away or not quotes_are_firm(state, presentation.event.series)
    return 0 if released else presentation.owed(who)


def _back_away(floor: Floor, presentation: Presentation, who: str, how: str) -> None:
    event, owed = presentation.event, presentation.owed(who)
    floor.emit(BackedAway(id=event.id, who=who, qty=owed))
    order = f"{mention.member(event.by)}'s order to {event.side} ({event.id})"
    text = f"{mention.member(who)} was firm for {owed} at {price_text(event.price)} on {order}, and {how}"
    floor.alert(floor.rules.why("firm.responsible", text), who=who, series=event.series)


@handles(ReportBackingAway, "broker", "official", live=True)
def report_backing_away(floor: Floor, command: ReportBackingAway) -> None:
    state, refusal = floor.state, floor.rules.refusal
    presentation = state[Presentations].open.get(command.id)
    if presentation is None:
        raise refusal("firm.window", f"{command.id[:64]} is not before the crowd now: present the order again", "id")
    if command.by != presentation.event.by and state.members[command.by].role != "official":
        raise refusal("floor.role", f"{command.id} is {mention.member(presentation.event.by)}'s order", "id")
    if not _held_for(state, presentation, command.who):
        raise refusal("firm.responsible", f"{command.who[:40]} is not held to a quote on {command.id}", "who")
    _back_away(floor, presentation, command.who, f"{mention.member(command.by)} reports that it would not trade")


def alert_on_faded_quotes(floor: Floor, quotes: list[Quoted]) -> None:
    for presentation in floor.state[Presentations].open.values():
        event = presentation.event
        for quoted in quotes:
            if quoted.series == event.series and (owed := _held_for(floor.state, presentation, quoted.who)):
                price, size = quoted.quote.price(opposite(event.side)), quoted.quote.size(opposite(event.side))
                if price is None or better_for(event.side, event.price, price) or size < owed:
                    _back_away(floor, presentation, quoted.who, f"changed its quote to {quoted.quote} without trading")


def alert_on_prohibited_orders(floor: Floor, accepted: list[OrderAccepted]) -> None:
    holders = floor.state[Holders]
    for order in (each for each in accepted if each.client):
        if (recent := holders.recent.get(holder_of(order))) and recent[-1] is order:
            most = floor.state[MaximumSizes].of(floor.state.class_of(order.series).root)
            if why := conduct.dividing(floor.rules, recent, most) or conduct.making_a_market(floor.rules, recent):
                floor.alert(why, who=order.owner, series=order.series)


def alert_on_self_trades(floor: Floor, trades: list[Traded]) -> None:
    for trade in trades:
        if trade.venue == "electronic" and trade.buying.order and trade.selling.order:
            buy, sell = floor.state.orders[trade.buying.order], floor.state.orders[trade.selling.order]
            client = buy.client.strip().casefold()
            if client and (buy.owner, client) == (sell.owner, sell.client.strip().casefold()):
                text = (
                    f"{mention.member(buy.owner)}'s client {buy.client} was both buyer and seller of "
                    f"{trade.qty} in {mention.trade(trade.id)}"
                )
                why = floor.rules.why("conduct.self_trade", text)
                floor.alert(why, who=buy.owner, series=trade.series, trade=trade.id)
