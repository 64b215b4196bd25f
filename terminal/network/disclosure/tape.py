"""Every trade is on the tape. Its sides are named only where they met face to face, or after a ruling."""

from msgspec.structs import replace

from terminal.model.base import Event
from terminal.model.market import SIDES, Side
from terminal.model.members import FEED, FIRM
from terminal.model.trades import Party, TradeAdjusted, TradeBusted, Traded, TradeRefused, Venue
from terminal.model.venue import VENUE
from terminal.model.withheld import UNDISCLOSED, UNDISCLOSED_MAKER, QuoteReduced
from terminal.network.disclosure.entitlements import Disclosure, Entitlements

_EXCHANGES = {FEED, VENUE}
_ALOUD: tuple[Venue, ...] = ("sizequote", "outcry", "cross", "spread", "transfer")


def _spoke(entitlements: Entitlements, trade: Traded, party: Party) -> bool:
    return trade.venue in _ALOUD and not party.quote and party.order not in entitlements.aliases


def _is_maker(entitlements: Entitlements, party: Party) -> bool:
    member = entitlements.state.members.get(party.member)
    return member is not None and member.role == "maker"


def _members(entitlements: Entitlements, party: Party) -> set[str]:
    return {party.member, *entitlements.entitled(party.order or party.name)}


def _party_for(entitlements: Entitlements, viewer: str, trade: Traded, party: Party) -> Party:
    order = entitlements.order_for(viewer, party.order)
    why = party.why and entitlements.why(viewer, party.why)
    if viewer in _members(entitlements, party):
        return replace(party, order=order, why=why)
    if party.member in _EXCHANGES:  # another exchange
        return replace(party, why=why)
    if _spoke(entitlements, trade, party):
        name = party.name if party.name == FIRM or entitlements.called_out(party.name) else party.member
        return Party(name, party.member, party.account, assigned=party.assigned, why=why)
    # A quote's reason could say whose it was, as the LMM's entitlement does.
    member = UNDISCLOSED_MAKER if party.account == "market_maker" and _is_maker(entitlements, party) else UNDISCLOSED
    return Party(UNDISCLOSED, member, party.account, order, why=None if party.quote else why)


def _view(entitlements: Entitlements, viewer: str, trade: Traded) -> list[Event]:
    seen: dict[Side, Party] = {side: _party_for(entitlements, viewer, trade, trade.party(side)) for side in SIDES}
    reduced = [
        QuoteReduced(at=trade.at, who=trade.party(side).member, series=trade.series, side=side, qty=trade.qty)
        for side in SIDES
        if trade.party(side).quote and not seen[side].quote
    ]
    return [*reduced, replace(trade, buying=seen["buy"], selling=seen["sell"])]


def traded(entitlements: Entitlements, event: Traded) -> Disclosure:
    sides, orders = [event.buying, event.selling], entitlements.state.orders
    own = {viewer: _view(entitlements, viewer, event) for party in sides for viewer in _members(entitlements, party)}
    told = Disclosure(own, _view(entitlements, "", event))
    hidden_parties = {member for party in sides for member in _members(entitlements, party)}
    entitlements.hidden_parties[event.id] = (
        hidden_parties - _EXCHANGES - {party.member for party in sides if _spoke(entitlements, event, party)}
    )
    for party in sides:
        if party.order in entitlements.aliases and orders[party.order].leaves == event.qty:
            del entitlements.aliases[party.order]
    return told


def corrected(entitlements: Entitlements, event: TradeAdjusted | TradeBusted) -> Disclosure:
    bare = replace(event.why, text="The trade was corrected under this rule")
    return entitlements.tell(entitlements.parties(event.trade), event, [replace(event, why=bare)])


def refused(entitlements: Entitlements, event: TradeRefused) -> Disclosure:
    return entitlements.tell(
        entitlements.parties(event.trade), event, [replace(event, reason="its parties have the reason")]
    )
