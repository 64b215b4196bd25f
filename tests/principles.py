"""What must hold wherever rules meet. `Prints` reads only events, so it shares no code with the floor's gate."""

from terminal.floor import holds
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.crosses import Crosses
from terminal.floor.ledgers.crowd.outcry import Assignments
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.model.base import name_of
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.market import SIDES, better_for, opposite
from terminal.model.members import FEED
from terminal.model.series import terms


class Prints:
    """Follows the floor's events, and checks each trade against all that came before it."""

    def __init__(self, opened):
        self.date, self.closed = opened.date, False
        self.roster = {member.name for member in opened.roster} | {FEED}
        self.open = set(opened.series if opened.phase == "open" else ())
        self.halted, self.disengaged, self.limits = set(), set(), {}
        self.tied = set()  # spreads whose stock leg may bind them
        self.agreed = {}  # by order: contracts marked as agreed while the series was open, and not yet reported

    def hear(self, event):
        match name_of(type(event)):
            case "trade":
                self._check(event)
            case "member_joined":
                self.roster.add(event.member.name)
            case "member_left":
                self.roster.remove(event.who)
            case "halted":
                self.halted.add(event.root)
                self.open = {series for series in self.open if terms(series).root != event.root}
            case "resumed":
                self.halted.remove(event.root)
            case "disengaged":
                self.disengaged.add(event.root)
            case "engaged":
                self.disengaged.remove(event.root)
            case "rotation_began":
                self.open -= set(event.series)
            case "opened":
                self.open.add(event.series)
            case "day_closed":
                self.open.clear()
            case "day_began":
                self.date = event.date
            case "order_accepted" | "replaced":
                self.limits[event.id] = event.price
            case "agreed_marked":
                self.agreed[event.id] = event.qty
            case "agreed_reported":
                self.agreed[event.id] = event.left
            case "agreed_unmarked":
                self.agreed[event.id] = 0
            case "spread_agreed":
                (self.tied.add if event.stock else self.tied.discard)(event.id)

    def _check(self, trade):
        series, ours = terms(trade.series), trade.market.ours
        for side in SIDES:
            limit = self.limits.get(trade.party(side).order)
            assert limit is None or not better_for(side, limit, trade.price), f"beyond a limit: {trade}"
        if trade.venue == "linkage" and trade.party(trade.taker).member != FEED:
            return  # another exchange made it
        assert {trade.buying.member, trade.selling.member} <= self.roster, f"off the roster: {trade}"
        assert series.expiry >= self.date, f"expired: {trade}"
        if trade.market == UNKNOWN_MARKET:
            return  # paper or a ruling, for a trade made earlier
        if trade.venue == "outcry" and trade.series not in self.open:
            assert trade.qty <= self.agreed.get(trade.party(trade.taker).order, 0), f"not agreed while open: {trade}"
            return
        assert series.root not in self.halted, f"halted: {trade}"
        if trade.venue == "transfer" or (trade.venue == "spread" and trade.party(trade.taker).name in self.tied):
            return  # agreed earlier, and binding
        assert (trade.series in self.open) != (trade.venue == "rotation"), f"out of its phase: {trade}"
        if trade.venue in ("electronic", "rotation"):
            assert series.root not in self.disengaged, f"disengaged: {trade}"
        elif trade.venue == "cabinet":
            assert not trade.market.nbbo.bid, f"the series is bid: {trade}"
        elif trade.venue != "linkage":
            for side in SIDES:
                booked = ours.price(opposite(side))
                assert booked is None or not better_for(side, booked, trade.price), f"through our book: {trade}"


def check_prints(events):
    if events[0].mode != "live":  # whose venue decides what prints
        prints = Prints(events[0])
        for event in events:
            prints.hear(event)


def _open_words(state):
    """Each word that stands in the crowd, as its series and the member who gave it."""
    for series in state.books:
        yield from ((series, each.who) for side in SIDES for each in state[Calls].shouts(series, side))
    for shown in state[Crosses].exposed.values():
        yield shown.series, shown.by
    for each in state[SizeQuotes].open.values():
        yield from ((each.request.series, who) for who in each.responses)
    for each in state[Spreads].standing():
        yield from ((each.request.legs[0].series, who) for who in each.responses)
    for each in state[Transfers].open.values():
        yield from ((leg.series, who) for leg in each.offer.legs for who in each.responses if not each.takers)


def check_nothing_outlives_its_ground(state):
    for series, who in _open_words(state):
        assert who in state.members, f"{who} has left, and its word in {series} stands"
        assert not state.class_of(series).halt, f"{who}'s word in {series} outlives a halt"
        assert state.books[series].phase != "closed", f"{who}'s word in {series} outlives the close"
    for shown in state[Crosses].exposed.values():
        assert state.books[shown.series].phase == "open"
        assert not state.class_of(shown.series).disengaged
    named = {each.request.order for each in (*state[SizeQuotes].open.values(), *state[Assignments].open.values())}
    named |= {id for shown in state[Crosses].exposed.values() for id in (shown.order, shown.contra)}
    named |= {id for id, entry in state[Deck].by_id.items() if entry.agreed}
    for order in map(state.orders.by_id.get, named):
        assert order, f"one of {named} is held, and is no order"
        # A P/A Order is another exchange's to answer, whatever has become of the order here.
        held = holds.on_order(state, order.id, but=("linkage",))
        assert not (held and (state.closed or not order.leaves)), f"{order.id} is still held: {held}"
    for order in state.orders.live.values():
        assert {order.owner, order.broker or order.owner} <= state.members.keys(), f"{order.id} has no member"
        assert terms(order.series).expiry >= state.date, f"{order.id} outlives its series"
    for order in state.orders.by_id.values():
        assert not (order.all_or_none and 0 < order.traded < order.qty), f"{order.id} is all or none"
    for order in state[SpreadOrders].by_id.values():
        waiting = sum(qty for _, qty in state[Spreads].held_for(order.id))
        assert order.leaves >= waiting + (order.agreed.qty if order.agreed else 0), f"{order.id} is overfilled"
        assert not (order.all_or_none and 0 < order.traded < order.qty), f"{order.id} is all or none"
        if order.leaves > waiting:
            assert {order.entered.owner, order.broker} <= state.members.keys(), f"{order.id} has no member"
            assert all(leg.series in state.books for leg in order.legs), f"{order.id} outlives a series"
            assert not order.withdrawn
            assert not state.closed or (order.entered.tif == "gtc" and not order.agreed)
    for spread in state[Spreads].held.values():
        assert spread.agreed.parties <= state.members.keys()
        assert state.class_of(spread.agreed.legs[0].series).halt if spread.bound else not state.closed
    if state.closed:
        assert [*state[SizeQuotes].open, *state[Assignments].open, *state[Spreads].inquiries] == []
    for option_class in state.classes.values():
        assert not option_class.halt or all(book.phase in ("halted", "closed") for book in option_class.books)
