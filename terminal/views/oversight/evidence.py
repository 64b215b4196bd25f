"""One moment, as an official needs to see it: the prices around it, the book, the crowd, and who did what."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import groupby

from msgspec import Struct

from terminal.floor.ledgers.linkage.unreliable import Declarations
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.book.orders import OrderAccepted
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.clock import MINUTE, Time
from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.day.business_day import FloorOpened
from terminal.model.fields import Reference, references
from terminal.model.market import SIDES, Away, Market, QuoteSpoken, Side, TwoSided
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import ZERO, Price
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.views.book.history import History
from terminal.views.day.calendar import BusinessDays
from terminal.views.oversight.audit import AuditTrail, TrailRow, trail_row
from terminal.views.oversight.concerns import ConcernIndex, Concerns
from terminal.views.oversight.past_books import Interest, PastBook, PastBooks

# How much is shown around the moment. No rule turns on these.
_BEFORE = 5 * MINUTE
_AFTER = 2 * MINUTE
_MOST_ACTS = 150  # on each side of it

Points = tuple[tuple[Time, Price], ...]


class BookRow(Struct, frozen=True):
    side: Side
    price: Price
    qty: int
    who: str
    own: bool  # the member is among them


class ActRow(Struct, frozen=True):
    entry: TrailRow
    own: bool
    chief: bool  # the moment itself


class Chart(Struct, frozen=True):
    bids: Points = ()  # the national best
    offers: Points = ()
    sales: Points = ()
    bought: Points = ()  # by the member, as are the rest
    sold: Points = ()
    spoken: Points = ()
    orders: Points = ()
    underlying: Points = ()  # where the moment has no series


class Evidence(Struct, frozen=True):
    at: Time
    until: Time  # what happens before then is still added
    series: Series
    root: str
    who: str
    text: str
    market: Market | None
    book: tuple[BookRow, ...]  # from the highest offer down to the lowest bid
    book_note: str
    crowd: tuple[str, ...]
    absent: tuple[str, ...]
    chart: Chart
    acts: tuple[ActRow, ...]


def _place_of(trail: AuditTrail, state: FloorState, event: Event) -> int:
    span = trail.day_range(state[BusinessDays].of(event.at))
    first = bisect_left(trail.entries, event.at, span.start, span.stop, key=lambda entry: entry.event.at)
    later = (place for place in range(first, span.stop) if trail.entries[place].event == event)
    # An event in the instant that a day began may belong to the day before.
    return next(later, min(first, len(trail.entries) - 1))


def at_alert(state: FloorState, id: str) -> Evidence:
    """An alert that a trade set off shows the moment before that trade."""
    record, trail = state[Alerts].by_id[id], state[AuditTrail]
    alert = record.raised
    trade = state.trades.by_id.get(alert.trade) if alert.trade else None
    by_trade = trade is not None and trade.event.at == alert.at
    place = _place_of(trail, state, trade.event if trade and by_trade else alert)
    concerns = Concerns((alert.who,), series=(alert.series,), classes=(alert.root,))
    kept = state[PastBooks].at_alert.get(id)
    return _evidence(state, place, concerns, f"{alert.reason} ({alert.rule}, {alert.basis})", record.market, kept)


def at_trade(state: FloorState, id: str, who: str = "") -> Evidence | None:
    if id not in state.trades.by_id:
        return None
    return at_entry(state, _place_of(state[AuditTrail], state, state.trades[id].event), who)


def at_entry(state: FloorState, place: int, who: str = "") -> Evidence:
    """`who` is the member whose acts to mark: by default the one who acted."""
    trail = state[AuditTrail]
    event = trail.entries[place].event
    if isinstance(event, Alerted):
        return at_alert(state, event.id)
    if isinstance(event, Traded):
        actor = event.party(event.taker or "buy").member
        concerns = Concerns((actor,), series=(event.series,), classes=(terms(event.series).root,))
    else:
        concerns = trail.concerns(place)
    if len(concerns.series) > 2:  # a rotation or a listing is about its class
        concerns = concerns._replace(series=())
    if who:
        concerns = concerns._replace(members=(who,))
    market = getattr(event, "market", None)
    known = market if isinstance(market, Market) and market != UNKNOWN_MARKET else None
    return _evidence(state, place, concerns, trail_row(state, place).text, known, None)


def _evidence(
    state: FloorState,
    place: int,
    about: Concerns,
    text: str,
    market: Market | None,
    kept: tuple[Interest, ...] | None,
) -> Evidence:
    trail, books = state[AuditTrail], state[PastBooks]
    event = trail.entries[place].event
    at = event.at
    who, series, root = (next(iter(names), "") for names in (about.members, about.series, about.classes))
    today = place in trail.day_range(state.date)
    around = _around(state, place, series, root, who)
    lines: list[tuple[Time, TwoSided]] = []
    resting = kept
    note = "" if kept is None else "just after the trade" if isinstance(event, Traded) else "as the alert was raised"
    if series and today and (books.kept_until is None or place < books.kept_until):
        past, excluded = PastBook(state, series), _excluded(state, series, at)
        lines = _play(past, _first_fill(trail, place), at - _BEFORE, excluded)
        if kept is None or isinstance(event, Traded):
            resting = past.resting
            note = "just before"
        market = market or _market(past, excluded)
        span = trail.day_range(state.date)
        end = bisect_left(trail.entries, at + _AFTER, place, span.stop, key=lambda entry: entry.event.at)
        later = _play(past, end, at, excluded)
        lines += [each for each in later if each[0] <= at + _AFTER]
    elif series:
        trades = (trail.entries[each].event for each in around)
        marks = [(each.at, each.market) for each in trades if isinstance(each, Traded)] + [(at, market)]
        lines = sorted(((when, each.nbbo) for when, each in marks if each), key=lambda each: each[0])
    if series and resting is None:
        note = "an earlier day's depth is in the replay" if not today else "the depth is in the replay"
    members = [each for each in books.roster_at(at) if each.role in ("maker", "broker") and not each.remote]
    appointed = [each for each in members if not root or each.appointed(root)]
    return Evidence(
        at=at,
        until=at + _AFTER,
        series=series,
        root=root,
        who=who,
        text=text,
        market=market,
        book=_levels(resting or (), who),
        book_note=note,
        crowd=tuple(each.name for each in appointed if each.present),
        absent=tuple(each.name for each in appointed if not each.present),
        chart=_chart(state, at, lines, around, who) if series else _underlying(state, root, at),
        acts=tuple(ActRow(trail_row(state, each), own, each == place) for each, own in _nearest(around, place)),
    )


def _first_fill(trail: AuditTrail, place: int) -> int:
    """An order's fills were all judged against one market, so the book is shown before the first of them."""
    event, first = trail.entries[place].event, place
    for earlier in range(place - 1, -1, -1) if isinstance(event, Traded) else ():
        other = trail.entries[earlier].event
        if not (isinstance(other, Traded) and isinstance(event, Traded)):
            break
        if (other.at, other.series, other.market) != (event.at, event.series, event.market):
            break
        first = earlier
    return first


def _nearest(around: dict[int, bool], place: int) -> list[tuple[int, bool]]:
    rows = list(around.items())
    middle = list(around).index(place)
    return rows[max(middle - _MOST_ACTS, 0) : middle + _MOST_ACTS]


def _around(state: FloorState, place: int, series: Series, root: str, who: str) -> dict[int, bool]:
    """The places of the entries near that one, each with whether it is the member's own.

    With a series, they are that series' and its whole class's. Otherwise they leave out orders and trades.
    """
    trail, index = state[AuditTrail], ConcernIndex()
    at = trail.entries[place].event.at
    span = next(day for day in map(trail.day_range, reversed(state[BusinessDays].dates)) if place in day)
    start = bisect_left(trail.entries, at - _BEFORE, span.start, place, key=lambda entry: entry.event.at)
    found = {}
    for each in range(start, span.stop):
        event = trail.entries[each].event
        if event.at > at + _AFTER:
            break
        concerns = index.concerns(event)
        if series:
            counts = series in concerns.series or (root in concerns.classes and not concerns.series)
        else:
            named = root in concerns.classes or (who in concerns.members and not concerns.classes)
            counts = named and not (concerns.orders or concerns.trades)
        if counts or each == place:
            found[each] = bool(who) and _by(state, event, who)
    return found


def _by(state: FloorState, event: Event, who: str) -> bool:
    if isinstance(event, FloorOpened):  # it names every member, and is the act of none
        return False
    if isinstance(event, Traded):
        return any(who in state.trades[event.id].members(side) for side in SIDES)
    actor = next(filter(None, (getattr(event, name, "") for name in ("who", "by", "owner", "broker"))), None)
    return actor == who if actor is not None else Reference("member", who) in references(event)


def _excluded(state: FloorState, series: Series, at: Time) -> tuple[str, ...]:
    def stood(steps: dict[str, Time]) -> bool:
        return "declare" in steps and steps["declare"] <= at < steps.get("restore", at + 1)

    declarations = (each for each in state[Declarations].by_id.values() if each.covers(series))
    return tuple(
        each.request.exchange for each in declarations if stood({name: step.at for name, step in each.steps.items()})
    )


def _best(quotes: Iterable[tuple[Side, Price, int]]) -> TwoSided:
    sizes: dict[Side, dict[Price, int]] = {"buy": {}, "sell": {}}
    for side, price, qty in quotes:
        sizes[side][price] = sizes[side].get(price, 0) + qty
    bid, ask = max(sizes["buy"], default=ZERO), min(sizes["sell"], default=ZERO)
    return TwoSided(bid, sizes["buy"].get(bid, 0), ask, sizes["sell"].get(ask, 0))


def _market(past: PastBook, excluded: tuple[str, ...]) -> Market:
    ours = [(each.side, each.price, each.qty) for each in past.resting]
    counted: list[Away] = [
        each for each in past.away.values() if each.firm and not each.rotation and each.exchange not in excluded
    ]
    theirs = [
        (side, price, each.quote.size(side))
        for each in counted
        for side in SIDES
        if (price := each.quote.price(side)) is not None
    ]
    return Market(_best(ours), _best(ours + theirs), tuple(past.away.values()), excluded=excluded)


def _play(past: PastBook, place: int, since: Time, excluded: tuple[str, ...]) -> list[tuple[Time, TwoSided]]:
    """The NBBO at the end of each instant from `since` on, starting with the one that then stood."""
    points = {}
    for at in past.play_to(place):
        if at >= since:
            points[at] = _market(past, excluded).nbbo
    return list(points.items()) or [(since, _market(past, excluded).nbbo)]


def _levels(resting: Iterable[Interest], who: str) -> tuple[BookRow, ...]:
    rows = []
    ordered = sorted(resting, key=lambda each: (each.side == "buy", -each.price, not each.customer))
    for (side, price), group in groupby(ordered, lambda each: (each.side, each.price)):
        level = list(group)
        names = (f"{'customer ' * each.customer}{each.name} {each.qty:,}" for each in level)
        own = any(each.member == who for each in level)
        rows.append(BookRow(side, price, sum(each.qty for each in level), ", ".join(names), own))
    return tuple(rows)


def _chart(state: FloorState, at: Time, lines: list[tuple[Time, TwoSided]], around: dict[int, bool], who: str) -> Chart:
    marks: dict[str, list[tuple[Time, Price]]] = {name: [] for name in ("sales", "buy", "sell", "spoken", "orders")}
    for place, own in around.items():
        event = state[AuditTrail].entries[place].event
        if isinstance(event, Traded):
            sides: list[str] = [side for side in SIDES if own and who in state.trades[event.id].members(side)]
            for name in sides or ["sales"]:
                marks[name].append((event.at, event.price))
        elif own and isinstance(event, QuoteSpoken):
            marks["spoken"] += [(event.at, price) for side in SIDES if (price := event.quote.price(side))]
        elif own and isinstance(event, SizeQuoteResponded):
            marks["spoken"].append((event.at, event.price))
        elif own and isinstance(event, OrderAccepted) and event.price:
            marks["orders"].append((event.at, event.price))
    if lines:
        lines = [*lines, (max(min(at + _AFTER, state.now), lines[-1][0]), lines[-1][1])]
    bids = tuple((when, nbbo.bid) for when, nbbo in lines)
    offers = tuple((when, nbbo.ask) for when, nbbo in lines)
    return Chart(bids, offers, *(tuple(points) for points in marks.values()))


def _underlying(state: FloorState, root: str, at: Time) -> Chart:
    points = state[History].underlying(root)
    return Chart(underlying=tuple(each for each in points if at - 3 * _BEFORE <= each[0] <= at + _AFTER))
