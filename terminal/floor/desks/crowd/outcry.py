"""A trade made in the crowd and reported afterwards, Rules 6.75 and 6.76(d)."""

from msgspec.structs import replace

from terminal.floor import checks, gate
from terminal.floor.desks.crowd import tickets
from terminal.floor.desks.crowd.tickets import Fill, TicketPlan
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.outcry import Outcries
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.crowd.outcry import OutcryTrade, OutcryTraded
from terminal.model.market import Market, opposite
from terminal.model.price import price_text
from terminal.rules.book.allocation import pro_rata, total
from terminal.rules.crowd.outcry import and_then


def split_priority(state: FloorState, command: OutcryTrade) -> dict[str, int]:
    """What each member took of this order at the price before, one step better for the order."""
    last = state[Outcries].last.get(command.series)
    if (
        last is None
        or (last.by, last.side, last.order) != (command.by, command.side, command.order)
        or state.now - last.at > state.rules.span("outcry.split_within")
        or state.class_of(command.series).increments.improved_for(command.side, command.price, 1) != last.price
    ):
        return {}
    earned: dict[str, int] = {}
    for trade in (state.trades[id] for id in last.trades):
        party = trade.event.party(opposite(command.side))
        if trade.stands and party.name == party.member:  # a voice or a quote, and no booked order
            earned[party.member] = earned.get(party.member, 0) + trade.event.qty
    return earned


def _dealer_fills(state: FloorState, command: OutcryTrade, so_far: list[Fill]) -> list[Fill]:
    level = state.books[command.series].sides[opposite(command.side)].level(command.price)
    used = {fill.party.name: fill.qty for fill in so_far if fill.party.quote}
    dealers = [
        replace(each, qty=each.qty - used.get(each.name, 0))
        for each in (level.dealers.values() if level else ())
        if each.name != command.by
    ]
    return tickets.booked_fills(state, pro_rata(state.rules, "outcry.dealers", command.qty - total(so_far), dealers))


def _one_each(fills: list[Fill]) -> list[Fill]:
    """The LMM's quote may trade as its guarantee and again as a dealer's, but prints once."""
    merged: dict[tuple[str, bool], Fill] = {}
    for fill in fills:
        had = merged.setdefault(key := (fill.party.name, fill.party.quote), fill)
        if had is not fill and had.party.why and fill.party.why:
            why = and_then(had.party.why, fill.qty, fill.party.why)
            merged[key] = Fill(replace(had.party, why=why), had.qty + fill.qty)
    return list(merged.values())


def _agreed_in(state: FloorState, command: OutcryTrade) -> Market | None:
    """The market in which these contracts were marked as agreed, if a halt or a rotation has come since."""
    entry = state[Deck].by_id.get(command.order)
    if entry is None or entry.agreed is None or checks.book(state, command.series).phase == "open":
        return None
    if command.qty > entry.agreed.qty:
        text = f"{command.series} is not open: report no more than the {entry.agreed.qty:,} agreed while it was"
        raise state.rules.refusal(
            "halts.no_trading" if state.class_of(command.series).halt else "day.open", text, "qty"
        )
    return entry.agreed_in


def plan(state: FloorState, command: OutcryTrade) -> TicketPlan:
    """Booked customers, the crowd, then booked dealers. It may come to fewer contracts than the ticket's."""
    agreed_in = _agreed_in(state, command)
    book = tickets.check_ticket(state, command, "agreed" if agreed_in else "outcry")
    tickets.check_crowd(state, command)
    gate.check_price(state, book, "outcry", command.side, command.price)
    fills = tickets.customer_fills(state, command)
    left = command.qty - total(fills)
    fills += tickets.crowd_fills(state, command, left, left, split_priority(state, command))
    fills += _dealer_fills(state, command, fills)
    protected = agreed_in.protected() if agreed_in else book.protected()
    return TicketPlan(_one_each(fills), gate.passes(state, protected, command.price), agreed_in)


def check_filled(state: FloorState, command: OutcryTrade, planned: TicketPlan) -> None:
    if (found := total(planned.fills)) < command.qty:
        text = (
            f"The book and the crowd will trade {found} of {command.qty} at {price_text(command.price)}: "
            f"add a voice{f', report {found}' if found else ''} or try another price"
        )
        raise state.rules.refusal("outcry.short", text, "qty")


@handles(OutcryTrade, "broker", "maker", live=True)
def report(floor: Floor, command: OutcryTrade) -> None:
    planned = plan(floor.state, command)
    tickets.check_confirmed(planned, confirmed=command.trade_through)
    check_filled(floor.state, command, planned)
    trades = tickets.print_plan(floor, command, planned, "outcry")
    names = ("id", "by", "order", "series", "side", "qty", "price", "crowd")
    floor.emit(OutcryTraded(trades=trades, **{name: getattr(command, name) for name in names}))
