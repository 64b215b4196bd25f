"""Each instruction and request as a FIX 4.4 message."""

from collections.abc import Sequence

from terminal.exchange.fix.fields import Fields, instrument, stamp
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.book.orders import TimeInForce
from terminal.model.market import SIDES, Side, TwoSided, opposite
from terminal.model.members import Account
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series, terms
from terminal.model.trades import Party, Traded
from terminal.model.venue import Instructed

Outbound = tuple[str, Fields]  # its type and its body

SIDE_CODES: dict[Side, str] = {"buy": "1", "sell": "2"}
CROSS_SIDES: dict[Side, str] = {"buy": "B", "sell": "S"}  # after a cross's ref, these make each side's ClOrdID
_TIMES: dict[TimeInForce, str] = {"day": "0", "gtc": "1", "opening": "2", "ioc": "3", "fok": "4"}
_CAPACITIES: dict[Account, tuple[str, str]] = {
    "customer": ("A", ""),
    "firm": ("P", ""),
    "market_maker": ("P", "5"),
    "away_market_maker": ("W", "4"),
}
_TRADER, _GIVE_UP, _CONTRA = "12", "14", "37"
_LEG = (600, 608, 609, 611, 0, 612)  # a leg has no put-or-call tag in 4.4
_FIXED_CABINET: Price = Price(100)  # $1 a contract


def _parties(*named: tuple[str, str]) -> Fields:
    present = [(name, role) for name, role in named if name.strip()]
    entries = [field for name, role in present for field in ((448, name), (447, "D"), (452, role))]
    return [(453, str(len(present))), *entries] if present else []


def _who(state: FloorState, party: Party, contra: str = "") -> Fields:
    order = state.orders.by_id.get(party.order)
    give_up, client = (order.give_up, order.client) if order else ("", "")
    return [*_parties((party.member, _TRADER), (give_up, _GIVE_UP), (contra, _CONTRA)), (1, client)]


def _capacity(party: Party) -> Fields:
    capacity, restriction = _CAPACITIES[party.account]
    return [(528, capacity), (529, restriction), (77, "O" if party.position == "open" else "C")]


def _limit(price: Price | None) -> Fields:
    return [(40, "1")] if price is None else [(40, "2"), (44, price_text(price))]


def message_for(state: FloorState, event: Instructed) -> Outbound:
    if event.kind in ("order", "take", "replace", "cancel"):
        return _order(state, event)
    if event.kind == "quote":
        return _quote(event, event.quote or TwoSided())
    trades = [state.trades[id].event for id in event.trades]
    if event.kind == "cross":
        return "s", _cross(state, event, trades[0])
    if event.kind == "spread":
        return "AB", _spread(state, event, trades)
    return "AE", _ruling(state, event, trades[0])


def _order(state: FloorState, event: Instructed) -> Outbound:
    working = state[VenueLedger].orders.get(event.of)
    ids = [(11, event.ref), (41, event.of), (37, working.at_venue.venue_id if working else "")]
    fields = [
        *ids,
        *instrument(event.series),
        (54, SIDE_CODES[event.side]),
        (60, stamp(event.at)),
        (38, str(event.qty)),
    ]
    if event.kind == "cancel" or event.party is None:
        return "F", fields
    fields += [(21, "1"), *_limit(event.price), (59, _TIMES[event.tif]), *_capacity(event.party)]
    return "G" if event.kind == "replace" else "D", [*fields, (526, event.party.order), *_who(state, event.party)]


def _quote(event: Instructed, quote: TwoSided) -> Outbound:
    fields = [(117, event.ref), (301, "2"), *_parties((event.by, _TRADER))]
    if quote == TwoSided():
        return "Z", [*fields, (298, "1"), (295, "1"), *instrument(event.series)]
    # A size of 0 takes a side down, where leaving it out could keep the last.
    sides = [(132, price_text(quote.bid)), (133, price_text(quote.ask)), (134, str(quote.bid_size))]
    return "S", [
        *fields,
        (537, "1"),
        *instrument(event.series),
        *sides,
        (135, str(quote.ask_size)),
        (60, stamp(event.at)),
    ]


def _cross(state: FloorState, event: Instructed, trade: Traded) -> Fields:
    cabinet = ("10" if trade.price == _FIXED_CABINET else "11") if trade.venue == "cabinet" else ""
    fields = [(548, event.ref), (549, "1"), (550, "0"), *instrument(trade.series), (60, stamp(event.at))]
    fields += [*_limit(trade.price), (423, cabinet), (552, "2")]
    for side in SIDES:
        party = trade.party(side)
        fields += [(54, SIDE_CODES[side]), (11, event.ref + CROSS_SIDES[side]), (526, party.order), *_who(state, party)]
        fields += [(38, str(trade.qty)), *_capacity(party), (58, f"{trade.venue} {trade.id}")]
    return fields


def _spread(state: FloorState, event: Instructed, legs: list[Traded]) -> Fields:
    """Bought as defined, so a credit has a negative price."""
    assert event.party
    contra = legs[0].party(opposite(legs[0].taker or "buy")).member
    fields = [(11, event.ref), (526, event.party.order), (54, "B"), (55, terms(event.series).root), (167, "MLEG")]
    fields += [(60, stamp(event.at)), (38, str(event.qty)), (21, "1"), *_limit(event.price), (59, _TIMES["fok"])]
    fields += [*_capacity(event.party), (563, "1"), *_who(state, event.party, contra), (555, str(len(legs)))]
    for leg in legs:
        side = leg.taker or "buy"
        fields += [*instrument(leg.series, _LEG), (623, str(leg.qty // event.qty)), (624, SIDE_CODES[side])]
        fields += [
            (564, "O" if leg.party(side).position == "open" else "C"),
            (654, leg.id),
            (566, price_text(leg.price)),
        ]
    return fields


def _ruling(state: FloorState, event: Instructed, trade: Traded) -> Fields:
    """One of our officials' busts or adjustments, as a change to the venue's execution."""
    known = state[VenueLedger].of_trade.get(trade.id, [])
    kinds = ("1", "6", "H") if event.kind == "bust" else ("2", "5", "G")
    fields = [(571, event.ref), *zip((487, 856, 150), kinds, strict=True), (17, known[-1].exec_id if known else "")]
    fields += [(570, "Y"), *instrument(trade.series), (32, str(trade.qty)), (31, price_text(event.price or ZERO))]
    fields += [(75, f"{state.trades[trade.id].date:%Y%m%d}"), (60, stamp(event.at))]
    sides = {each.side: each.venue_id for each in known} or {event.side: ""}
    fields.append((552, str(len(sides))))
    for side, venue_id in sides.items():
        fields += [(54, SIDE_CODES[side]), (37, venue_id or "NONE"), (58, str(event.why or "")[:200])]
    return fields


def status_request(state: FloorState, event: Instructed) -> Outbound:
    """After an order, or one side of a cross."""
    working = state[VenueLedger].orders.get(event.ref)
    if event.kind == "spread":
        return "H", [(11, event.ref), (790, event.ref), (55, terms(event.series).root), (167, "MLEG"), (54, "B")]
    ids = [(11, working.at_venue.current), (37, working.at_venue.venue_id)] if working else []
    ids = ids or [(11, event.ref + (CROSS_SIDES[event.side] if event.kind == "cross" else ""))]
    return "H", [*ids, (790, event.ref), *instrument(event.series), (54, SIDE_CODES[event.side])]


def mass_status_request(id: str) -> Outbound:
    return "AF", [(584, id), (585, "7")]


def series_request(id: str, root: str) -> Outbound:
    return "x", [(320, id), (559, "0" if root else "4"), (55, root), (167, "OPT" if root else "")]


def trading_status_request(id: str, root: str) -> Outbound:
    return "e", [(324, id), (55, root), (167, "OPT"), (263, "1")]


def market_data_request(id: str, series: Sequence[Series], stocks: Sequence[str], *, subscribe: bool) -> Outbound:
    wanted = [*map(instrument, series), *([(55, root), (167, "CS")] for root in stocks)]
    fields = [(262, id), (263, str(int(subscribe))), (264, "0"), (265, "1" if subscribe else ""), (266, "Y")]
    kinds = [(269, kind) for kind in ("012" if stocks else "01")]
    return "V", [
        *fields,
        (267, str(len(kinds))),
        *kinds,
        (146, str(len(wanted))),
        *(f for each in wanted for f in each),
    ]
