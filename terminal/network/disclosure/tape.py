"""Every trade is on the tape. Its sides are named only where they met face to face, or after a ruling."""

from msgspec.structs import replace

from terminal.model.base import Event
from terminal.model.market import SIDES, Side
from terminal.model.members import FEED, FIRM
from terminal.model.references import UNDISCLOSED
from terminal.model.trades import ALOUD, Party, TradeAdjusted, TradeBusted, Traded, TradeRefused
from terminal.model.venue import VENUE
from terminal.model.withheld import UNDISCLOSED_MAKER, QuoteReduced
from terminal.network.disclosure.entitlements import Disclosure, Entitlements
from terminal.network.disclosure.viewer import without_private

_EXCHANGES = {FEED, VENUE}


def _spoke(entitlements: Entitlements, trade: Traded, party: Party) -> bool:
    return trade.venue in ALOUD and not party.quote and party.order not in entitlements.aliases


def _is_maker(entitlements: Entitlements, party: Party) -> bool:
    member = entitlements.state.members.get(party.member)
    return member is not None and member.role == "maker"


def _members(entitlements: Entitlements, party: Party) -> set[str]:
    return {party.member, *entitlements.entitled(party.order or party.name)}


def _unspoken(entitlements: Entitlements, trade: Traded) -> set[str]:
    """The members behind a trade whom the crowd did not hear."""
    sides = (trade.buying, trade.selling)
    spoke = {party.member for party in sides if _spoke(entitlements, trade, party)}
    return {member for party in sides for member in _members(entitlements, party)} - _EXCHANGES - spoke


def _alongside(entitlements: Entitlements, viewer: str, trade: Traded) -> set[str]:
    """The members on the viewer's own side of a trade."""
    sides = (_members(entitlements, party) for party in (trade.buying, trade.selling))
    return {member for side in sides if viewer in side for member in side}


def _party_for(entitlements: Entitlements, viewer: str, trade: Traded, party: Party) -> Party:
    order = entitlements.order_for(viewer, party.order)
    why = party.why
    if why and why.mentions != ():
        hidden = _unspoken(entitlements, trade) - _alongside(entitlements, viewer, trade) if why.mentions else set()
        why = entitlements.viewer(viewer)._replace(hidden=hidden).word(why)
    if viewer in _members(entitlements, party):
        return replace(party, order=order, why=why)
    if party.member in _EXCHANGES:  # another exchange
        return replace(party, why=why)
    if _spoke(entitlements, trade, party):
        name = party.name if party.name == FIRM or entitlements.called_out(party.name) else party.member
        return Party(name, party.member, party.account, assigned=party.assigned, why=why)
    # The reason for a quote's share is left out: one that cites the LMM's entitlement says whose quote it was.
    member = UNDISCLOSED_MAKER if party.account == "market_maker" and _is_maker(entitlements, party) else UNDISCLOSED
    return Party(UNDISCLOSED, member, party.account, order, why=None if party.quote else why)


def _view(entitlements: Entitlements, viewer: str, trade: Traded) -> list[Event]:
    seen: dict[Side, Party] = {side: _party_for(entitlements, viewer, trade, trade.party(side)) for side in SIDES}
    reduced = [
        QuoteReduced(at=trade.at, who=trade.party(side).member, series=trade.series, side=side, qty=trade.qty)
        for side in SIDES
        if trade.party(side).quote and not seen[side].quote
    ]
    return [*reduced, replace(without_private(trade), buying=seen["buy"], selling=seen["sell"])]


def traded(entitlements: Entitlements, event: Traded) -> Disclosure:
    sides, orders = [event.buying, event.selling], entitlements.state.orders
    own = {viewer: _view(entitlements, viewer, event) for party in sides for viewer in _members(entitlements, party)}
    disclosure = Disclosure(own, _view(entitlements, "", event))
    entitlements.hidden_parties[event.id] = _unspoken(entitlements, event)
    for party in sides:
        if party.order in entitlements.aliases and orders[party.order].leaves == event.qty:
            del entitlements.aliases[party.order]
    return disclosure


def corrected(entitlements: Entitlements, event: TradeAdjusted | TradeBusted) -> Disclosure:
    bare = event.why.saying("The trade was corrected under this rule")
    return entitlements.tell(
        entitlements.parties(event.trade), event, [entitlements.worded("", replace(event, why=bare))]
    )


def refused(entitlements: Entitlements, event: TradeRefused) -> Disclosure:
    bare = entitlements.worded("", event.saying("its parties have the reason"))
    return entitlements.tell(entitlements.parties(event.trade), event, [bare])
