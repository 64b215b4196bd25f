"""Crossing and facilitating a spread, Rules 6.47(a) and (b): the crowd is asked first, and keeps its share."""

from msgspec.structs import replace

from terminal.floor.desks.crowd import spread_fills
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.crowd.spreads import SpreadTrade, Taker, net_of, net_text, reversed_legs, same_legs
from terminal.model.market import opposite
from terminal.rules.book.allocation import percent_of, total
from terminal.rules.crowd.spreads import share_out


def _check_asked(state: FloorState, command: SpreadTrade) -> None:
    """Nobody who named this net or a better one is passed over."""
    asked = (each for each in state[Spreads].standing() if each.request.broker == command.by)
    inquiry = next((each for each in asked if same_legs(each.request.legs, command.legs)), None)
    if inquiry is None or inquiry.halted:
        raise state.rules.refusal("crosses.call_first", "Ask the crowd for a net price before you cross", "legs")
    net = net_of(command.legs)
    listed = {voice.who: voice.qty for voice in command.crowd}
    ahead = [
        f"{mention.member(each.who)} {each.qty} at {net_text(each.price)}"
        for each in inquiry.shouts()
        if each.qty
        and (each.price < net or (each.price == net and listed.get(each.who, 0) < min(each.qty, command.qty)))
    ]
    if ahead:
        raise state.rules.refusal("crosses.regular", f"The crowd must trade first: {', '.join(ahead)}", "net")


def _facilitation(state: FloorState, command: SpreadTrade) -> list[Taker]:
    rules = state.rules
    contracts = command.qty * max(leg.ratio for leg in command.legs)
    if contracts < (least := rules.number("crosses.facilitation_minimum")):
        text = f"A facilitation needs at least {least} contracts in its largest leg, not {contracts}"
        raise rules.refusal("spreads.crossed", text, "qty")
    if command.account != "customer":
        raise rules.refusal("crosses.facilitation_minimum", "Only a customer's order is facilitated", "account")
    if command.contra_order:
        raise rules.refusal("floor.input", "The firm is the other side of a facilitation", "contra_order")
    percent = rules.number("crosses.facilitation_share")
    share = percent_of(command.qty, percent)
    crowd = share_out(rules, command.qty - share, command.crowd)
    rest = command.qty - share - total(crowd)
    text = f"The firm's share: {percent}% of {command.qty} is {share}"
    why = rules.why("crosses.facilitation_share", text + (f", and the crowd left {rest} more" if rest else ""))
    return [Taker(command.by, share + rest, why, own="firm"), *crowd]


def _regular(state: FloorState, command: SpreadTrade) -> list[Taker]:
    if command.contra_order == command.order:
        raise state.rules.refusal("floor.input", "An order cannot be crossed with itself", "contra_order")
    contra = spread_fills.in_hand(state, command.contra_order, command.by, "contra_order")
    spread_fills.check_legs_match(state, contra, reversed_legs(command.legs), "contra_order")
    spread_fills.check_limit(state, contra, -net_of(command.legs))
    crowd = share_out(state.rules, command.qty, command.crowd)
    rest = command.qty - total(crowd)
    if rest:
        spread_fills.check_part(state, contra, rest, but=("agreed",))
        stock = command.stock
        if stock:
            stock = replace(stock, side=opposite(stock.side), qty=stock.share(rest, command.qty))
        wanted = contra.stock_for(rest)
        spread_fills.check_stock(state, contra, wanted, stock)
    why = state.rules.why("crosses.regular", f"Crossed: {command.qty} less {total(crowd)} to the crowd")
    return [*crowd, Taker(command.by, rest, why, own="order", order=contra.id)]


def takers(state: FloorState, command: SpreadTrade) -> list[Taker]:
    if command.contra:
        raise state.rules.refusal("floor.input", "In a cross, list those who answered as the crowd", "contra")
    _check_asked(state, command)
    return [each for each in (_facilitation if command.facilitate else _regular)(state, command) if each.qty]
