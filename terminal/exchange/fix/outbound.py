"""Each instruction and request as a FIX message, written once. The session's version says what is left out."""

from collections.abc import Collection, Sequence

from terminal.exchange.fix.fields import Fields, joined, stamp, to_venue
from terminal.exchange.fix.venue import PartyRole, Venue
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.book.orders import TimeInForce
from terminal.model.market import SIDES, Side, TwoSided, opposite
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series, strike_text, terms
from terminal.model.trades import Party, Traded
from terminal.model.venue import VENUE, Instructed

Outbound = tuple[str, Fields]  # its type in FIX 4.4, and its body

SIDE_CODES: dict[Side, str] = {"buy": "1", "sell": "2"}
CROSS_SIDES: dict[Side, str] = {"buy": "B", "sell": "S"}  # after a cross's ref, these make each side's ClOrdID
_TIMES: dict[TimeInForce, str] = {"day": "0", "gtc": "1", "opening": "2", "ioc": "3", "fok": "4"}
_ROLES: dict[PartyRole, str] = {"member": "12", "give_up": "14", "cmta": "4", "contra": "37"}
_FIXED_CABINET: Price = Price(100)  # $1 a contract


def encoded(venue: Venue, message: Outbound) -> str:
    """As the venue's version, message names and tags have it."""
    kind, fields = message
    version, own = venue.session.dialect, {*venue.parties.values(), *venue.tags.rename}
    absent = {*version.absent, *version.absent_in.get(kind, ())} - own
    if (wire_type := venue.wire_type(kind)) == "c":
        fields = [*fields, (321, "3")]
    return joined([(35, wire_type), *to_venue(kind, [each for each in fields if each[0] not in absent], venue.tags)])


def _instrument(series: Series) -> Fields:
    option = terms(series)
    kind = [(55, option.root), (461, f"O{option.right}XXXX"), (167, "OPT")]
    expiry = [(200, f"{option.expiry:%Y%m}"), (205, f"{option.expiry:%d}"), (541, f"{option.expiry:%Y%m%d}")]
    return [*kind, *expiry, (201, str(int(option.right == "C"))), (202, strike_text(option.strike))]


def _leg(series: Series) -> Fields:
    """A leg has no put-or-call tag."""
    fields = dict(_instrument(series))
    return [(tag, fields[same]) for tag, same in ((600, 55), (608, 461), (609, 167), (611, 541), (612, 202))]


def _limit(price: Price | None) -> Fields:
    return [(40, "1")] if price is None else [(40, "2"), (44, price_text(price))]


def _position(party: Party) -> str:
    return "O" if party.position == "open" else "C"


class Writer:
    def __init__(self, venue: Venue, state: FloorState) -> None:
        self.venue, self.state = venue, state

    def message_for(self, event: Instructed) -> Outbound:
        if event.kind in ("order", "take", "replace", "cancel"):
            return self._order(event)
        if event.kind == "quote":
            return self._quote(event, event.quote or TwoSided())
        trades = [self.state.trades[id].event for id in event.trades]
        if event.kind == "cross":
            return "s", self._cross(event, trades[0])
        if event.kind == "spread":
            return "AB", self._spread(event, trades)
        return "AE", self._ruling(event, trades[0])

    def _parties(self, named: dict[PartyRole, str]) -> Fields:
        flat = dict([*self.venue.session.dialect.parties.items(), *self.venue.parties.items()])
        claimed = {tag: role for role, tag in self.venue.parties.items()}
        grouped = [(name, _ROLES[role]) for role, name in named.items() if role not in flat and name.strip()]
        entries = [field for name, role in grouped for field in ((448, name), (447, "D"), (452, role))]
        tagged = [
            (flat[role], name) for role, name in named.items() if role in flat and claimed.get(flat[role], role) == role
        ]
        return [*([(453, str(len(grouped))), *entries] if grouped else []), *tagged]

    def _who(self, party: Party, contra: str = "") -> Fields:
        order = self.state.orders.by_id.get(party.order)
        give_up, cmta, client = (order.give_up, order.cmta, order.client) if order else ("", "", "")
        return self._parties(
            {"member": party.member, "give_up": give_up, "cmta": cmta, "contra": contra, "client": client}
        )

    def _capacity(self, party: Party) -> Fields:
        fields = list(self.venue.session.dialect.capacity[party.account])
        if own := self.venue.tags.capacity.get(party.account):
            fields = [(fields[0][0], own)]
        return [*fields, (77, _position(party))]

    def _order(self, event: Instructed) -> Outbound:
        working = self.state[VenueLedger].orders.get(event.of)
        fields = [(11, event.ref), (41, event.of), (37, working.at_venue.venue_id if working else "")]
        fields += [*_instrument(event.series), (54, SIDE_CODES[event.side]), (60, stamp(event.at))]
        fields.append((38, str(event.qty)))
        if event.kind == "cancel" or event.party is None:
            return "F", fields
        fields += [(21, "1"), *_limit(event.price), (59, _TIMES[event.tif]), *self._capacity(event.party)]
        return "G" if event.kind == "replace" else "D", [*fields, (526, event.party.order), *self._who(event.party)]

    def _quote(self, event: Instructed, quote: TwoSided) -> Outbound:
        fields = [(117, event.ref), (301, "2"), *self._parties({"member": event.by})]
        if quote == TwoSided() and self.venue.takes("Z"):
            return "Z", [*fields, (298, "1"), (295, "1"), *_instrument(event.series)]
        # A size of 0 takes a side down, where leaving it out could keep the last.
        fields += [(537, "1"), *_instrument(event.series), (132, price_text(quote.bid)), (133, price_text(quote.ask))]
        return "S", [*fields, (134, str(quote.bid_size)), (135, str(quote.ask_size)), (60, stamp(event.at))]

    def _cross(self, event: Instructed, trade: Traded) -> Fields:
        cabinet = ("10" if trade.price == _FIXED_CABINET else "11") if trade.venue == "cabinet" else ""
        fields = [(548, event.ref), (549, "1"), (550, "0"), *_instrument(trade.series), (60, stamp(event.at))]
        fields += [*_limit(trade.price), (423, cabinet), (552, "2")]
        for side in SIDES:
            party = trade.party(side)
            fields += [(54, SIDE_CODES[side]), (11, event.ref + CROSS_SIDES[side]), (526, party.order)]
            fields += [*self._who(party), (38, str(trade.qty)), *self._capacity(party)]
            fields.append((58, f"{trade.venue} {trade.id}"))
        return fields

    def _spread(self, event: Instructed, legs: list[Traded]) -> Fields:
        """Bought as defined, so a credit has a negative price."""
        assert event.party
        others = [leg.party(opposite(leg.taker or "buy")) for leg in legs]
        contra = "" if others[0].member == VENUE else others[0].member
        fields = [(11, event.ref), (526, event.party.order), (54, "B"), (55, terms(event.series).root), (167, "MLEG")]
        fields += [(60, stamp(event.at)), (38, str(event.qty)), (21, "1"), *_limit(event.price), (59, _TIMES["fok"])]
        fields.append((58, self._other_side(others) if contra else ""))
        fields += [*self._capacity(event.party), (563, "1"), *self._who(event.party, contra), (555, str(len(legs)))]
        for leg in legs:
            side = leg.taker or "buy"
            fields += [*_leg(leg.series), (623, str(leg.qty // event.qty)), (624, SIDE_CODES[side])]
            fields += [(564, _position(leg.party(side))), (654, leg.id), (566, price_text(leg.price))]
        return fields

    def _other_side(self, legs: list[Party]) -> str:
        """A multileg order has fields for one side only."""
        order = self.state.orders.by_id.get(legs[0].order)
        terms = [legs[0].account.replace("_", " "), "/".join(each.position for each in legs)]
        terms += [f"give up {order.give_up}"] if order and order.give_up else []
        terms += [f"for {order.client}"] if order and order.client else []
        return f"Contra: {', '.join(terms)}"

    def _ruling(self, event: Instructed, trade: Traded) -> Fields:
        """One of our officials' busts or adjustments, as a change to the venue's execution."""
        known = self.state[VenueLedger].of_trade.get(trade.id, [])
        kinds = ("1", "6", "H") if event.kind == "bust" else ("2", "5", "G")
        fields = [(571, event.ref), *zip((487, 856, 150), kinds, strict=True), (17, known[-1].exec_id if known else "")]
        fields += [(570, "Y"), *_instrument(trade.series), (32, str(trade.qty)), (31, price_text(event.price or ZERO))]
        fields += [(75, f"{self.state.trades[trade.id].date:%Y%m%d}"), (60, stamp(event.at))]
        sides = {each.side: each.venue_id for each in known} or {event.side: ""}
        fields.append((552, str(len(sides))))
        for side, venue_id in sides.items():
            fields += [(54, SIDE_CODES[side]), (37, venue_id or "NONE"), (58, str(event.why or "")[:200])]
        return fields


def status_request(state: FloorState, event: Instructed) -> Outbound:
    """After an order, a replace that may have renamed it, or one side of a cross."""
    working = state[VenueLedger].orders.get(event.ref)
    if event.kind == "spread":
        return "H", [(11, event.ref), (790, event.ref), (55, terms(event.series).root), (167, "MLEG"), (54, "B")]
    ids = [(11, event.ref + (CROSS_SIDES[event.side] if event.kind == "cross" else ""))]
    if working and event.kind == "order":
        ids = [(11, working.at_venue.current), (37, working.at_venue.venue_id)]
    return "H", [*ids, (790, event.ref), *_instrument(event.series), (54, SIDE_CODES[event.side])]


def mass_status_request(id: str) -> Outbound:
    return "AF", [(584, id), (585, "7")]


def series_request(id: str, root: str) -> Outbound:
    return "x", [(320, id), (559, "0" if root else "4"), (55, root), (167, "OPT" if root else "")]


def trading_status_request(id: str, root: str) -> Outbound:
    return "e", [(324, id), (55, root), (167, "OPT"), (263, "1")]


def market_data_request(
    id: str, series: Sequence[Series], stocks: Sequence[str], declined: Collection[str], *, subscribe: bool
) -> Outbound:
    """It asks for less where the venue has `declined` more, each by its MDReqRejReason."""
    wanted = [*map(_instrument, series), *([(55, root), (167, "CS")] for root in stocks)]
    updates = "" if not subscribe else "0" if "6" in declined else "1"
    fields = [(262, id), (263, str(int(subscribe))), (264, "1" if "5" in declined else "0"), (265, updates)]
    kinds = [(269, kind) for kind in ("01" if "8" in declined else "012")]
    fields += [(266, "" if "7" in declined else "Y"), (267, str(len(kinds))), *kinds, (146, str(len(wanted)))]
    return "V", [*fields, *(field for each in wanted for field in each)]
