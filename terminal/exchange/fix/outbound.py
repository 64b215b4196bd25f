"""Each instruction and request as a FIX 4.4 message."""

from collections.abc import Sequence

from terminal.exchange.fix.fields import Fields, instrument, stamp
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.live import Instructed
from terminal.model.market import SIDES, Side, TwoSided, opposite
from terminal.model.members import Account
from terminal.model.orders import TimeInForce
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms
from terminal.model.trades import Party, Traded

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
_FIXED_CABINET: Price = 100  # $1 a contract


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


def message_for(state: FloorState, made: Instructed) -> Outbound:
    if made.kind in ("order", "take", "replace", "cancel"):
        return _order(state, made)
    if made.kind == "quote":
        return _quote(made, made.quote or TwoSided())
    trades = [state.trades[id].made for id in made.trades]
    if made.kind == "cross":
        return "s", _cross(state, made, trades[0])
    if made.kind == "spread":
        return "AB", _spread(state, made, trades)
    return "AE", _ruling(state, made, trades[0])


def _order(state: FloorState, made: Instructed) -> Outbound:
    working = state[VenueLedger].orders.get(made.of)
    ids = [(11, made.ref), (41, made.of), (37, working.at_venue.venue_id if working else "")]
    fields = [*ids, *instrument(made.series), (54, SIDE_CODES[made.side]), (60, stamp(made.at)), (38, str(made.qty))]
    if made.kind == "cancel" or made.party is None:
        return "F", fields
    fields += [(21, "1"), *_limit(made.price), (59, _TIMES[made.tif]), *_capacity(made.party)]
    return "G" if made.kind == "replace" else "D", [*fields, (526, made.party.order), *_who(state, made.party)]


def _quote(made: Instructed, quote: TwoSided) -> Outbound:
    fields = [(117, made.ref), (301, "2"), *_parties((made.by, _TRADER))]
    if quote == TwoSided():
        return "Z", [*fields, (298, "1"), (295, "1"), *instrument(made.series)]
    # A size of 0 takes a side down, where leaving it out could keep the last.
    sides = [(132, price_text(quote.bid)), (133, price_text(quote.ask)), (134, str(quote.bid_size))]
    return "S", [
        *fields,
        (537, "1"),
        *instrument(made.series),
        *sides,
        (135, str(quote.ask_size)),
        (60, stamp(made.at)),
    ]


def _cross(state: FloorState, made: Instructed, trade: Traded) -> Fields:
    cabinet = ("10" if trade.price == _FIXED_CABINET else "11") if trade.venue == "cabinet" else ""
    fields = [(548, made.ref), (549, "1"), (550, "0"), *instrument(trade.series), (60, stamp(made.at))]
    fields += [*_limit(trade.price), (423, cabinet), (552, "2")]
    for side in SIDES:
        party = trade.party(side)
        fields += [(54, SIDE_CODES[side]), (11, made.ref + CROSS_SIDES[side]), (526, party.order), *_who(state, party)]
        fields += [(38, str(trade.qty)), *_capacity(party), (58, f"{trade.venue} {trade.id}")]
    return fields


def _spread(state: FloorState, made: Instructed, legs: list[Traded]) -> Fields:
    """Bought as defined, so a credit has a negative price."""
    assert made.party
    contra = legs[0].party(opposite(legs[0].taker or "buy")).member
    fields = [(11, made.ref), (526, made.party.order), (54, "B"), (55, terms(made.series).root), (167, "MLEG")]
    fields += [(60, stamp(made.at)), (38, str(made.qty)), (21, "1"), *_limit(made.price), (59, _TIMES["fok"])]
    fields += [*_capacity(made.party), (563, "1"), *_who(state, made.party, contra), (555, str(len(legs)))]
    for leg in legs:
        side = leg.taker or "buy"
        fields += [*instrument(leg.series, _LEG), (623, str(leg.qty // made.qty)), (624, SIDE_CODES[side])]
        fields += [
            (564, "O" if leg.party(side).position == "open" else "C"),
            (654, leg.id),
            (566, price_text(leg.price)),
        ]
    return fields


def _ruling(state: FloorState, made: Instructed, trade: Traded) -> Fields:
    """One of our officials' busts or adjustments, as a change to the venue's execution."""
    known = state[VenueLedger].of_trade.get(trade.id, [])
    kinds = ("1", "6", "H") if made.kind == "bust" else ("2", "5", "G")
    fields = [(571, made.ref), *zip((487, 856, 150), kinds, strict=True), (17, known[-1].exec_id if known else "")]
    fields += [(570, "Y"), *instrument(trade.series), (32, str(trade.qty)), (31, price_text(made.price or 0))]
    fields += [(75, f"{state.trades[trade.id].date:%Y%m%d}"), (60, stamp(made.at))]
    sides = {each.side: each.venue_id for each in known} or {made.side: ""}
    fields.append((552, str(len(sides))))
    for side, venue_id in sides.items():
        fields += [(54, SIDE_CODES[side]), (37, venue_id or "NONE"), (58, str(made.why or "")[:200])]
    return fields


def status_request(state: FloorState, made: Instructed) -> Outbound:
    """After an order, or one side of a cross."""
    working = state[VenueLedger].orders.get(made.ref)
    if made.kind == "spread":
        return "H", [(11, made.ref), (790, made.ref), (55, terms(made.series).root), (167, "MLEG"), (54, "B")]
    ids = [(11, working.at_venue.current), (37, working.at_venue.venue_id)] if working else []
    ids = ids or [(11, made.ref + (CROSS_SIDES[made.side] if made.kind == "cross" else ""))]
    return "H", [*ids, (790, made.ref), *instrument(made.series), (54, SIDE_CODES[made.side])]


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
