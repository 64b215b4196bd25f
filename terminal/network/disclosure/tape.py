"""Every trade is on the tape. Its sides are named only where they met face to face, or after a ruling."""

from msgspec.structs import replace

from terminal.model.base import Event
from terminal.model.live import VENUE
from terminal.model.market import SIDES, Side
from terminal.model.members import FEED, FIRM
from terminal.model.trades import Party, TradeAdjusted, TradeBusted, Traded, TradeRefused, Venue
from terminal.model.withheld import UNDISCLOSED, UNDISCLOSED_MAKER, QuoteReduced
from terminal.network.disclosure.secrets import Secrets, Told

_EXCHANGES = {FEED, VENUE}
_ALOUD: tuple[Venue, ...] = ("sizequote", "outcry", "cross", "spread", "transfer")


def _spoke(secrets: Secrets, trade: Traded, party: Party) -> bool:
    return trade.venue in _ALOUD and not party.quote and party.order not in secrets.aliases


def _is_maker(secrets: Secrets, party: Party) -> bool:
    member = secrets.state.members.get(party.member)
    return member is not None and member.role == "maker"


def _members(secrets: Secrets, party: Party) -> set[str]:
    return {party.member, *secrets.knowers(party.order or party.name)}


def _party_for(secrets: Secrets, viewer: str, trade: Traded, party: Party) -> Party:
    order = secrets.order_for(viewer, party.order)
    why = party.why and secrets.why(viewer, party.why)
    if viewer in _members(secrets, party):
        return replace(party, order=order, why=why)
    if party.member in _EXCHANGES:  # another exchange
        return replace(party, why=why)
    if _spoke(secrets, trade, party):
        name = party.name if party.name == FIRM or secrets.called_out(party.name) else party.member
        return Party(name, party.member, party.account, assigned=party.assigned, why=why)
    # A quote's reason could say whose it was, as the LMM's entitlement does.
    member = UNDISCLOSED_MAKER if party.account == "market_maker" and _is_maker(secrets, party) else UNDISCLOSED
    return Party(UNDISCLOSED, member, party.account, order, why=None if party.quote else why)


def _view(secrets: Secrets, viewer: str, trade: Traded) -> list[Event]:
    seen: dict[Side, Party] = {side: _party_for(secrets, viewer, trade, trade.party(side)) for side in SIDES}
    reduced = [
        QuoteReduced(at=trade.at, who=trade.party(side).member, series=trade.series, side=side, qty=trade.qty)
        for side in SIDES
        if trade.party(side).quote and not seen[side].quote
    ]
    return [*reduced, replace(trade, buying=seen["buy"], selling=seen["sell"])]


def traded(secrets: Secrets, event: Traded) -> Told:
    sides, orders = [event.buying, event.selling], secrets.state.orders
    own = {viewer: _view(secrets, viewer, event) for party in sides for viewer in _members(secrets, party)}
    told = Told(own, _view(secrets, "", event))
    strangers = {member for party in sides for member in _members(secrets, party)}
    secrets.strangers[event.id] = (
        strangers - _EXCHANGES - {party.member for party in sides if _spoke(secrets, event, party)}
    )
    for party in sides:
        if party.order in secrets.aliases and orders[party.order].leaves == event.qty:
            del secrets.aliases[party.order]
    return told


def corrected(secrets: Secrets, event: TradeAdjusted | TradeBusted) -> Told:
    bare = replace(event.why, text="The trade was corrected under this rule")
    return secrets.tell(secrets.parties(event.trade), event, [replace(event, why=bare)])


def refused(secrets: Secrets, event: TradeRefused) -> Told:
    return secrets.tell(secrets.parties(event.trade), event, [replace(event, reason="its parties have the reason")])
