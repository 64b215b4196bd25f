"""A typed line as the commands that it would send, in words, with what the floor would say to them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.desks.book import orders, quotes
from terminal.floor.desks.crowd import spread_orders
from terminal.floor.desks.crowd.spread_fills import national_market
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.state import FloorState
from terminal.formats.shorthand import Reading, read_line
from terminal.model.base import Command, Refusal
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Cancel, Order, limit_text
from terminal.model.clock import Time
from terminal.model.crowd.spread_orders import SpreadOrder, net_limit_text
from terminal.model.crowd.spreads import Leg, reversed_legs, same_legs
from terminal.model.market import Quote, Side, better_for, opposite
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import Price, money_text, premium, price_text
from terminal.model.series import Series, terms
from terminal.rules.crowd.strategies import strategy_of
from terminal.views.book.receipts import order_text
from terminal.views.broker.clients import with_defaults
from terminal.views.broker.spread_orders import spoken, spoken_market, spread_text
from terminal.views.broker.typed_shouts import keyed_shout
from terminal.views.replica import FloorReplica
from terminal.views.rows import Aid

_MOST_NAMED = 4
_FIELD_WORDS = {"tif": "time in force", "to": "broker", "not_held": "not-held instruction", "cmta": "carrying firm"}


class Draft(Struct, frozen=True, kw_only=True):
    said: str = ""  # as much as was understood
    side: Side | None = None
    details: tuple[str, ...] = ()  # each leg, or each order that a cancel takes
    note: str = ""
    problem: str = ""
    wrong: bool = False  # as against unfinished
    completions: tuple[tuple[str, str], ...] = ()  # a word, and the line with it
    commands: tuple[Command, ...] = ()  # only where the line is whole
    verb: str = "Send"
    more_follows: bool = False  # one shout is usually followed by the next
    warning: str = ""
    refusal: Aid[str] = ""

    @property
    def ready(self) -> bool:
        return bool(self.commands) and not self.refusal


def _said(state: FloorState, fields: dict[str, Any]) -> Draft:
    legs = fields.get("legs")
    side = strategy_of(legs).side if legs and "side" in fields else fields.get("side")
    words = [(side or "").capitalize(), f"{fields['qty']:,}" if "qty" in fields else ""]
    if "series" in fields:
        words.append(terms(fields["series"]).short)
    elif legs:
        words.append(spread_text(legs))
    if "cabinet" in fields:
        words.append("in the cabinet")
    elif "price" in fields or "net" in fields:
        words.append(f"at {limit_text(fields['price']) if 'price' in fields else net_limit_text(fields['net'])}")
    return Draft(said=" ".join(filter(None, words)), side=side)


def _order(state: FloorReplica, member: str, read: dict[str, Any]) -> Order | SpreadOrder | CabinetOrder:
    """Raises ValueError for words that this member, or this kind of order, cannot use."""
    maker = state.members[member].role == "maker"
    fields: dict[str, Any] = {"account": "market_maker" if maker else "customer"} | with_defaults(state, member, read)
    if maker and fields["account"] != "market_maker":
        raise ValueError("A Market Maker trades for its own account")
    if fields.pop("deck", ""):
        if maker:
            raise ValueError("Only a broker has a deck: send it to one, as in 'to FB1'")
        fields["to"] = member
    if (to := fields.get("to")) and to not in state.members:
        fields["to"] = next((name for name in state.members if name.lower() == to.lower()), to)
    kind: Any = SpreadOrder if "legs" in fields else CabinetOrder if fields.pop("cabinet", False) else Order
    if kind is SpreadOrder:
        del fields["side"]
        if fields.get("tif", "day") not in ("day", "gtc"):
            raise ValueError("A spread waits with a broker, so it is for the day or GTC")
        if not maker and not to and all(state.books[leg.series].phase == "open" for leg in fields["legs"]):
            fields["request"] = state.free_id(member, "R")
    elif kind is CabinetOrder:
        fields.setdefault("position", "open")
        if fields.get("tif") == "day":
            del fields["tif"]
    for name in fields.keys() - set(kind.__struct_fields__):
        word = _FIELD_WORDS.get(name, name.replace("_", "-"))
        raise ValueError(f"{'A cabinet' if kind is CabinetOrder else 'This'} order takes no {word}")
    order: Order | SpreadOrder | CabinetOrder = kind(by=member, id=state.free_id(member, "O"), **fields)
    return order


def _facts(order: Order | SpreadOrder | CabinetOrder, where: str, *more: str) -> str:
    said = {name: getattr(order, name, "") for name in ("client", "give_up", "cmta", "tif", "not_held", "all_or_none")}
    facts = [
        f"{ACCOUNT_TITLES[order.account]} {said['client']}".strip(),
        "" if isinstance(order, SpreadOrder) else f"to {order.position}",
        said["tif"].upper(),
        said["not_held"] and "not held",
        said["all_or_none"] and "all or none",
        said["give_up"] and f"give-up {said['give_up']}",
        said["cmta"] and f"CMTA {said['cmta']}",
    ]
    return " · ".join(filter(None, [*facts, where, *more]))


def _where(order: Order | SpreadOrder, otherwise: str) -> str:
    return otherwise if not order.to else "to your deck" if order.to == order.by else f"to {order.to}'s handheld"


def _beyond(side: Side, limit: Price | None, facing: Price | None) -> str:
    if limit is None or facing is None or not better_for(side, facing, limit):
        return ""
    return f"▲ The limit is {price_text(abs(limit - facing))} {'above the offer' if side == 'buy' else 'below the bid'}"


def _single(state: FloorState, draft: Draft, order: Order) -> Draft:
    nbbo = state.books[order.series].nbbo()
    facing = nbbo.price(opposite(order.side))
    price = order.price or facing
    cost = f"{'' if order.price else 'about '}{money_text(premium(price, order.qty))}" if price else ""
    usual = "to a broker" if order.not_held else "to the book, or else a broker" if order.all_or_none else "to the book"
    note = _facts(order, _where(order, usual), cost, f"NBBO {nbbo}")
    verb = "Send to the book" if not (order.to or order.not_held) else "To the deck" if order.to == order.by else "Send"
    return replace(draft, note=note, warning=_beyond(order.side, order.price, facing), verb=verb)


def _market_text(state: FloorState, legs: Sequence[Leg]) -> str:
    return "NBBO " + " – ".join("none" if each is None else price_text(each) for each in spoken_market(state, legs))


def _spread(state: FloorState, draft: Draft, order: SpreadOrder) -> Draft:
    details = [
        f"{leg.side.capitalize()} {order.qty * leg.ratio:,} {terms(leg.series).short} "
        f"to {leg.position or order.position}"
        for leg in order.legs
    ]
    details += [str(order.stock).capitalize()] if order.stock else []
    side, (_, taking) = strategy_of(order.legs).side, national_market(state, order.legs)
    limit, facing = (None if net is None else spoken(side, net) for net in (order.net, taking))
    usual = (
        "to the crowd"
        if order.request
        else "to your deck"
        if state.members[order.by].role == "broker"
        else "to a broker"
    )
    cost = money_text(premium(abs(order.net), order.qty)) if order.net else ""
    return replace(
        draft,
        details=tuple(details),
        note=_facts(order, _where(order, usual), cost, _market_text(state, order.legs)),
        warning=_beyond(side, limit, facing),
        verb="Ask the crowd" if order.request else "Send",
    )


def _refusal(state: FloorState, command: Command) -> str:
    try:
        if isinstance(command, Order):
            orders.check_order(state, command)
        elif isinstance(command, SpreadOrder):
            spread_orders.check_order(state, command)
        elif isinstance(command, Quote):
            quotes.checked_quote(state, command)
    except Refusal as refusal:
        return str(refusal)
    return ""


class _Live(NamedTuple):
    at: Time
    id: str
    side: Side
    sizes: tuple[int, int]  # what is left, and the whole
    legs: tuple[Leg, ...]
    price: Price | None

    def fits(self, fields: dict[str, Any]) -> bool:
        legs = fields.get("legs", self.legs)
        return (
            (same_legs(legs, self.legs) or same_legs(reversed_legs(legs), self.legs))
            and self.id in fields.get("ids", [self.id])
            and fields.get("side", self.side) == self.side
            and fields.get("qty", self.sizes[0]) in self.sizes
            and fields.get("price", self.price) == self.price
        )


def _live_orders(state: FloorState, member: str) -> list[_Live]:
    """Oldest first."""
    found = [
        _Live(each.at, each.id, each.side, (each.leaves, each.qty), (Leg(each.series, each.side),), each.price)
        for each in state.orders.live.values()
        if member in (each.owner, each.broker)
    ]
    for spread in state[SpreadOrders].live():
        if member in (spread.entered.owner, spread.broker) and not spread.withdrawn:
            side = strategy_of(spread.legs).side
            price = None if spread.net is None else spoken(side, spread.net)
            found.append(_Live(spread.entered.at, spread.id, side, (spread.leaves, spread.qty), spread.legs, price))
    return sorted(found, key=lambda each: each.at)


def _cancel(state: FloorState, member: str, fields: dict[str, Any], live: list[_Live], in_hand: str) -> Draft:
    """Alone, it takes the order in hand, or the only one."""
    found = [each for each in live if each.fits(fields)]
    if fields.get("which") == "last":
        found = found[-1:]
    elif not fields:
        found = [each for each in found if each.id == in_hand] or found
    if not found:
        return Draft(said="Cancel", problem=f"You have no {'such ' * bool(live)}live order", wrong=True)
    lines = [
        f"{each.id}: {each.side} {each.sizes[0]:,} {spread_text(each.legs)} at {limit_text(each.price)}"
        for each in found
    ]
    details = tuple(lines[:_MOST_NAMED] + [f"and {len(lines) - _MOST_NAMED:,} more"] * (len(lines) > _MOST_NAMED))
    if len(found) > 1 and fields.get("which") != "all":
        choices = tuple((each.id, f"cxl {each.id}") for each in reversed(found))
        problem = f"It could be any of {len(found):,} orders: say which, or cxl all"
        return Draft(said="Cancel", details=details, problem=problem, wrong=True, completions=choices)
    commands = tuple(Cancel(by=member, id=each.id) for each in found)
    if len(found) == 1:
        return Draft(said=f"Cancel {lines[0]}", commands=commands, verb="Cancel it")
    return Draft(said=f"Cancel {len(found):,} orders", details=details, commands=commands, verb="Cancel them")


def _unfinished(state: FloorState, reading: Reading) -> Draft:
    fields = reading.fields
    found = _said(state, fields) if reading.kind == "order" else Draft(said=fields.get("who", "Cancel"))
    note = f"NBBO {state.books[fields['series']].nbbo()}" if "series" in fields else ""
    note = _market_text(state, fields["legs"]) if "legs" in fields else note
    return replace(found, note=note, problem=reading.problem, wrong=reading.wrong, completions=reading.completions)


def draft(state: FloorReplica, member: str, line: str, series: Series = "", in_hand: str = "") -> Draft:
    """`series` is the selected one, whose class a line may leave out. `in_hand` is the order being worked."""
    live = _live_orders(state, member)
    listed = [book.terms for book in state.books.values()]
    traders = [name for name, each in state.members.items() if each.role in ("broker", "maker")]
    reading = read_line(line, listed, terms(series).root if series else "", traders, [each.id for each in live])
    if reading.problem:
        return _unfinished(state, reading)
    if reading.kind == "cancel":
        return _cancel(state, member, reading.fields, live, in_hand)
    try:
        if reading.kind == "shout":
            command, said, answers = keyed_shout(state, member, reading.fields, series, in_hand)
            return Draft(
                said=said,
                note=answers,
                commands=(command,),
                verb="Key it",
                more_follows=True,
                refusal=_refusal(state, command),
            )
        order = _order(state, member, reading.fields)
    except ValueError as error:
        return _unfinished(state, replace(reading, problem=str(error), wrong=True, completions=()))
    unfit = ("ioc", "fok", "opg") if isinstance(order, SpreadOrder) else ()
    more = tuple(each for each in reading.completions if each[0] not in unfit)
    found = replace(_said(state, reading.fields), commands=(order,), completions=more)
    if isinstance(order, CabinetOrder):
        cost = money_text(premium(state.rules.price("cabinet.price"), order.qty))
        return replace(found, note=_facts(order, cost, f"NBBO {state.books[order.series].nbbo()}"), completions=())
    found = _spread(state, found, order) if isinstance(order, SpreadOrder) else _single(state, found, order)
    return replace(found, refusal=_refusal(state, order))


class Outcome(Struct, frozen=True):
    text: str
    to_work: str = ""  # the id of an order that is now in the sender's hands


def outcome(state: FloorState, sent: Draft, command: Command) -> Outcome:
    """What came of a command that the floor accepted."""
    if len(sent.commands) > 1:
        return Outcome(f"{len(sent.commands):,} cancels were accepted")
    if isinstance(command, SpreadOrder):
        broker = state[SpreadOrders].by_id[command.id].broker
        where = (
            "the crowd is asked" if command.request else "in your deck" if broker == command.by else f"with {broker}"
        )
        return Outcome(f"{command.id}: {where}", command.id if broker == command.by else "")
    if isinstance(command, Order | CabinetOrder | Cancel):
        if order := state.orders.by_id.get(command.id):
            in_hand = order.leaves and (order.place, order.broker) == ("handheld", command.by)
            return Outcome(order_text(state, order), order.id if in_hand else "")
        return Outcome(f"{command.id}: cancelled")
    return Outcome(f"Keyed: {sent.said}")
