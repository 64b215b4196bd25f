"""Market makers' quotes, electronic and spoken, checked against Rule 6.37(b)."""

from terminal.floor import checks
from terminal.floor.desks.oversight.alerts import note_keyed_quote
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal, Why
from terminal.model.book.quote_sheet import SheetOverridden
from terminal.model.market import Quote, Quoted, QuoteSpoken, TwoSided, two_sided
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series
from terminal.rules.book.widths import Conditions, Width, continuity_breach, legal_width
from terminal.rules.crowd.consent import check_keying
from terminal.rules.day.calendar import time_on


def width_limit(state: FloorState, series: Series, maker: str, bid: Price, *, electronic: bool) -> Width:
    book, option_class = state.books[series], state.class_of(series)
    conditions = Conditions(
        book.terms,
        option_class.underlying,
        option_class.reliefs_in(series),
        option_class.fast.multiple if option_class.fast else 1,
        state.members[maker].automated,
        electronic and book.phase == "open",
    )
    return legal_width(state.rules, bid, conditions)


def too_wide(state: FloorState, maker: str, quote: TwoSided, limit: Width) -> Why | None:
    """The breach is of (b)(1), whichever relief set the limit."""
    if quote.width is None or quote.width <= limit.amount:
        return None
    text = (
        f"{mention.member(maker)}'s {price_text(quote.bid)} – {price_text(quote.ask)} is "
        f"{price_text(quote.width)} wide. {limit.why.marked_with_citation}"
    )
    return Why.of("widths.table", state.rules["widths.table"].rule, limit.why.basis, text)


def discontinuity(state: FloorState, series: Series, quote: TwoSided) -> Why | None:
    last, option_class, rules = state.trades.last_sale(series), state.class_of(series), state.rules
    if last is None or option_class.relieved("continuity", series):
        return None
    window = rules.span("widths.continuity_window")
    if last.date == state.date:
        recent = state.now - last.event.at <= window
    else:
        late = last.date == state.previous_date and time_on(rules, last.date, "day.close") - last.event.at <= window
        recent = late and state.now - state.today_at("day.open") <= window
    if not recent:
        return None
    then, now = last.event.market.underlying, option_class.underlying
    return continuity_breach(rules, quote, last.price, now.last - then.last if then and now else ZERO)


def checked_quote(state: FloorState, command: Quote) -> tuple[str, TwoSided, Width]:
    """Whose quote it is, the quote, and its legal width. An illegal electronic quote is refused."""
    maker, electronic = command.who or command.by, command.via == "electronic"
    book = checks.book(state, command.series)
    if maker != command.by and (electronic or state.members[command.by].role == "maker"):
        raise state.rules.refusal("floor.role", "Only a broker or official may key a quote that was spoken", "who")
    if not checks.member(state, maker, "who" if command.who else "by", "maker").appointed(book.terms.root):
        raise state.rules.refusal("floor.at_post", f"{maker} is not appointed in {book.terms.root}", "series")
    if not electronic:
        checks.at_post(state, maker, book.terms.root, "who", "maker")
        check_keying(state.rules, "consent.own", state[Calls].voice(command.series, maker), command.by)
    for name, price, size in (("bid", command.bid, command.bid_size), ("ask", command.ask, command.ask_size)):
        checks.size(state, size, f"{name}_size", least=0)
        if size and (price or name == "ask"):
            checks.price(state, command.series, price, name)
    quote = two_sided(command.bid, command.bid_size, command.ask, command.ask_size)
    if quote.bid_size or quote.ask_size or not electronic:  # pulling a quote is a cancel, and always allowed
        checks.accepting(state, command.series)
    if quote.ask_size and quote.bid >= quote.ask:
        raise state.rules.refusal("floor.input", "The bid must be below the offer", "ask")
    limit = width_limit(state, command.series, maker, quote.bid, electronic=electronic)
    if electronic and (why := too_wide(state, maker, quote, limit)):
        raise Refusal(why, "ask")
    return maker, quote, limit


@handles(Quote, "maker", "broker", "official", live=True)
def quote(floor: Floor, command: Quote) -> None:
    state, series = floor.state, command.series
    maker, market, limit = checked_quote(state, command)
    gap = discontinuity(state, series, market)
    if command.via == "outcry":
        keyed_by = command.by if command.by != maker else ""
        if keyed_by and (last := state[Calls].voice(series, maker)) and last.keyed_by and last.quote != market:
            note_keyed_quote(floor, last, keyed_by, f"{keyed_by} has keyed it again, as {market}")
        floor.emit(
            QuoteSpoken(who=maker, series=series, quote=market, limit=limit.amount, why=limit.why, keyed_by=keyed_by)
        )
        if why := too_wide(state, maker, market, limit):
            floor.alert(why, who=maker, series=series)
    else:
        floor.matcher.quote(Quoted(who=maker, series=series, quote=market, limit=limit.amount))
        sheet = state[QuoteSheets].running.get((maker, state.class_of(series).root))
        if sheet and series not in sheet.by_hand:
            floor.emit(SheetOverridden(who=maker, series=series, by_hand=True))
    if gap:
        floor.alert(
            floor.rules.why(gap.code, f"{mention.member(maker)}'s {gap.marked}"),
            who=maker,
            series=series,
            urgency="notice",
        )
