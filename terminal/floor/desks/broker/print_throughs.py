"""Rule 6.46(d): what a broker owes when the market trades through a limit order in its hands."""

from terminal.floor import gate, holds
from terminal.floor.desks import not_live
from terminal.floor.desks.book.execution import plan_sweep, print_fills
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.deck import Debt, Deck, DeckEntry
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.broker.deck import MadeGood, MakeGood, PrintedThrough
from terminal.model.market import best_for, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.model.trades import Party, Traded, Venue

# A spread's legs are priced as one, and the other kinds are not sales that a held order could have had.
_PRINTS: tuple[Venue, ...] = ("electronic", "rotation", "outcry", "cross", "sizequote", "linkage")


def _exposed(state: FloorState, entry: DeckEntry, trade: Traded) -> int:
    """The contracts of a held order that this trade passed over."""
    order = entry.order
    if not (entry.in_hand and order.broker and order.price and better_for(order.side, trade.price, order.price)):
        return 0
    earlier = state.trades[trade.id].number <= entry.prints_before
    if earlier or order.id in (trade.buying.order, trade.selling.order):
        return 0
    if order.not_held or (order.all_or_none and trade.qty < order.leaves):
        return 0
    agreed = entry.agreed.qty if entry.agreed else 0
    return max(min(trade.qty, order.leaves - agreed - entry.owed), 0)


def find_print_throughs(floor: Floor, trades: list[Traded]) -> None:
    """One alert when a debt begins. Later prints add to it in the deck and the audit trail."""
    deck = floor.state[Deck]
    prints = [
        trade for trade in trades if trade.made_here and trade.venue in _PRINTS and trade.id not in deck.as_of_trades
    ]
    for series in dict.fromkeys(trade.series for trade in prints):
        for entry in deck.by_series.get(series, ()):
            if entry.in_hand:
                known, had = entry.owed, len(entry.debts)
                for trade in prints:
                    if trade.series == series and (qty := _exposed(floor.state, entry, trade)):
                        _record(floor, entry, trade, qty)
                if not known and len(entry.debts) > had:
                    _alert(floor, entry, entry.debts[had:])


def _code(opening: bool) -> str:
    return "deck.print_through_opening" if opening else "deck.print_through"


def _record(floor: Floor, entry: DeckEntry, trade: Traded, qty: int) -> None:
    order, opening = entry.order, trade.venue == "rotation"
    assert order.price is not None
    text = (
        f"{mention.trade(trade.id)} printed {trade.qty:,} at {price_text(trade.price)}, "
        f"through {mention.order(order.id)} to {order.side} at "
        f"{price_text(order.price)}: {mention.member(order.broker)} owes {qty:,} at "
        + (f"the opening price, {price_text(trade.price)}" if opening else "the limit")
    )
    why = floor.rules.why(_code(opening), text)
    floor.emit(
        PrintedThrough(
            id=order.id, broker=order.broker, trade=trade.id, qty=qty, limit=order.price, opening=opening, why=why
        )
    )


def _alert(floor: Floor, entry: DeckEntry, debts: list[Debt]) -> None:
    first, order = debts[0], entry.order
    text = (
        f"{mention.series(order.series)} {'opened' if first.event.opening else 'printed'} "
        f"at {price_text(first.printed.price)}, "
        f"through {mention.order(order.id)} to {order.side} at {price_text(first.event.limit)}: "
        f"{mention.member(order.broker)} owes {entry.owed:,} at {price_text(first.price)} or better"
    )
    why = floor.rules.why(_code(first.event.opening), text)
    floor.alert(why, who=order.broker, series=order.series, trade=first.event.trade)


def fair_price(state: FloorState, entry: DeckEntry, debt: Debt) -> Price:
    """The price owed, unless the national market is now better for the customer."""
    side = entry.order.side
    return best_for(side, debt.price, state.books[entry.order.series].nbbo().price(opposite(side))) or debt.price


@handles(MakeGood, "broker", live=not_live.VENUE_TRANSFERS)
def make_good(floor: Floor, command: MakeGood) -> None:
    """From the book where it has the price, and the rest from the broker's own account."""
    state = floor.state
    entry = state[Deck].by_id.get(command.id)
    if entry is None or entry.broker != command.by or not entry.owed:
        raise floor.rules.refusal("deck.print_through", f"{command.by} owes nothing on {command.id[:64]}", "id")
    order = entry.order
    book = gate.admit(state, order.series, "transfer")
    holds.check_free(state, order)
    holds.check_whole(state, order, entry.owed)
    book_matches = not gate.obstacle(state, order.series, "electronic")
    for debt in entry.debts:
        if debt.qty and entry.in_hand and book_matches:
            limit = best_for(order.side, debt.price, order.price)
            fills = plan_sweep(state, book, order.side, min(debt.qty, order.leaves), limit).fills
            print_fills(floor, order.series, order.side, order.party(), fills, "electronic", state.market(order.series))
        while debt.qty:
            _from_own_account(floor, entry, debt)


def _from_own_account(floor: Floor, entry: DeckEntry, debt: Debt) -> None:
    state, order, broker = floor.state, entry.order, entry.broker
    qty, price = min(debt.qty, order.leaves or debt.qty), fair_price(state, entry, debt)
    customer = order.party(broker) if order.leaves else Party(order.id, broker, order.account, position=order.position)
    why = floor.rules.why(
        "deck.make_good",
        f"Owed on {mention.order(order.id)} since {mention.trade(debt.event.trade)} printed through it",
    )
    own = Party(broker, broker, "firm", why=why)
    trade = floor.trade(order.series, price, qty, order.side, customer, own, "transfer", state.market(order.series))
    floor.emit(MadeGood(id=order.id, broker=broker, trade=trade, qty=qty, price=price))
