"""What each command would commit its sender to: the side, size, series and price, even where it names only an id.

Every command that a broker or maker can send is in one of the three tables at the end. A test holds that.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal

from msgspec import Struct

from terminal.floor.desks.crowd.sizequote import intended_price
from terminal.floor.desks.linkage.satisfying import owed
from terminal.floor.desks.oversight.errors import agreeing_side
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.floor.state import FloorState
from terminal.model.base import Command, Refusal, name_of
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Order, Replace
from terminal.model.broker.deck import MakeGood
from terminal.model.broker.outages import PaperOrder, PaperTrade
from terminal.model.crowd.outcry import RequestAssignment
from terminal.model.crowd.sizequote import SizeQuoteExecute, SizeQuoteRespond
from terminal.model.crowd.spread_orders import SpreadOrder
from terminal.model.crowd.spreads import Leg, SpreadRequest, SpreadRespond, SpreadTrade, StockLeg
from terminal.model.crowd.transfers import AcceptTransfer, OfferTransfer, RespondToTransfer
from terminal.model.linkage.orders import LateFill, LinkageAnswer
from terminal.model.linkage.satisfaction import Satisfy, SendSatisfaction
from terminal.model.market import SIDES, Quote, Side, opposite, two_sided
from terminal.model.oversight.errors import ErrorAgree
from terminal.model.price import Price
from terminal.model.series import Series

# A limit can only be too generous. A price agreed with someone can be wrong either way. A cabinet's, or one that the
# rules fix, is meant to be away from the market.
Pricing = Literal["limit", "agreed", "fixed"]


class Commitment(Struct, frozen=True):
    series: Series
    side: Side
    qty: int
    price: Price | None  # none at the market, or where it is yet to be found
    pricing: Pricing = "limit"


Reader = Callable[[FloorState, Any], list[Commitment]]


def _ticket(_: FloorState, ticket: Order | PaperOrder) -> list[Commitment]:
    return [Commitment(ticket.series, ticket.side, ticket.qty, ticket.price)]


def _agreed(_: FloorState, ticket: Any) -> list[Commitment]:
    return [Commitment(ticket.series, ticket.side, ticket.qty, ticket.price, "agreed")]


def _cabinet(state: FloorState, order: CabinetOrder) -> list[Commitment]:
    price = order.price or state.rules.price("cabinet.price")
    return [Commitment(order.series, order.side, order.qty, price, "fixed")]


def _quote(_: FloorState, quote: Quote) -> list[Commitment]:
    sides = two_sided(quote.bid, quote.bid_size, quote.ask, quote.ask_size)
    return [Commitment(quote.series, side, sides.size(side), sides.price(side)) for side in SIDES if sides.size(side)]


def _of_an_order(state: FloorState, command: Any) -> list[Commitment]:
    """What is left of the order at its limit, unless the command gives a size or a price."""
    if spread := state[SpreadOrders].by_id.get(getattr(command, "id", "")):
        return _legs(spread.legs, getattr(command, "qty", None) or spread.leaves)
    order = state.orders[getattr(command, "order", None) or getattr(command, "id", "")]
    qty = getattr(command, "qty", None) or order.leaves
    return [Commitment(order.series, order.side, qty, getattr(command, "price", None) or order.price)]


def _replace(state: FloorState, command: Replace) -> list[Commitment]:
    if spread := state[SpreadOrders].by_id.get(command.id):
        return _legs(spread.legs, command.qty or spread.qty)
    order = state.orders[command.id]
    return [Commitment(order.series, order.side, command.qty or order.qty, command.price or order.price)]


def _make_good(state: FloorState, command: MakeGood) -> list[Commitment]:
    entry = state[Deck].by_id[command.id]
    order = entry.order
    owed: Counter[Price] = Counter()
    for debt in entry.debts:
        owed[debt.price] += debt.qty
    return [Commitment(order.series, order.side, qty, price, "fixed") for price, qty in owed.items() if qty]


def _paper(state: FloorState, ticket: PaperOrder | PaperTrade) -> list[Commitment]:
    order = ticket if isinstance(ticket, PaperOrder) else state.orders[ticket.id]
    fills = [Commitment(order.series, order.side, fill.qty, fill.price, "agreed") for fill in ticket.fills]
    return [*_ticket(state, ticket), *fills] if isinstance(ticket, PaperOrder) else fills


def _sizequote_response(state: FloorState, response: SizeQuoteRespond) -> list[Commitment]:
    asked = state[SizeQuotes].by_id[response.id].request
    return [Commitment(asked.series, opposite(asked.side), response.qty, response.price)]


def _sizequote(state: FloorState, command: SizeQuoteExecute) -> list[Commitment]:
    sizequote = state[SizeQuotes].by_id[command.id]
    asked = sizequote.request
    return [Commitment(asked.series, asked.side, asked.qty, intended_price(state, sizequote, command), "agreed")]


def _legs(legs: tuple[Leg, ...], qty: int) -> list[Commitment]:
    return [Commitment(leg.series, leg.side, qty * leg.ratio, leg.price or None, "agreed") for leg in legs]


def _spread(_: FloorState, spread: SpreadTrade | SpreadRequest | SpreadOrder) -> list[Commitment]:
    return _legs(spread.legs, spread.qty)


def _spread_response(state: FloorState, response: SpreadRespond) -> list[Commitment]:
    inquiry = state[Spreads].inquiry(response.id)
    legs = inquiry.request.legs if inquiry else ()
    return [Commitment(leg.series, opposite(leg.side), response.qty * leg.ratio, None, "agreed") for leg in legs]


def _stock_leg(state: FloorState, report: StockLeg) -> list[Commitment]:
    agreed = state[Spreads].by_id[report.id].agreed
    legs = () if report.price is None else agreed.legs
    return [Commitment(leg.series, leg.side, agreed.qty * leg.ratio, leg.price, "fixed") for leg in legs]


def _transfer_offer(_: FloorState, offer: OfferTransfer) -> list[Commitment]:
    return [Commitment(leg.series, leg.side, leg.qty, None, "agreed") for leg in offer.legs]


def _transfer_response(state: FloorState, response: RespondToTransfer) -> list[Commitment]:
    legs = zip(state[Transfers].by_id[response.id].offer.legs, response.prices, strict=False)
    return [Commitment(leg.series, opposite(leg.side), leg.qty, price) for leg, price in legs]


def _transfer(state: FloorState, command: AcceptTransfer) -> list[Commitment]:
    transfer = state[Transfers].by_id[command.id]
    legs = zip(transfer.offer.legs, transfer.best[0].prices, strict=False)
    return [Commitment(leg.series, leg.side, leg.qty, price) for leg, price in legs]


def _linkage_answer(state: FloorState, answer: LinkageAnswer) -> list[Commitment]:
    sent = state[Linkage].by_id[answer.id].sent
    return [Commitment(sent.series, opposite(sent.side), answer.qty, sent.price)] if answer.qty else []


def _late_fill(state: FloorState, command: LateFill) -> list[Commitment]:
    order = state[Linkage].by_id[command.id]
    if not (command.accept and order.answer):
        return []
    return [Commitment(order.sent.series, order.sent.side, order.answer.qty, order.sent.price)]


def _satisfy(state: FloorState, command: Satisfy) -> list[Commitment]:
    through = state[TradeThroughs].by_trade[command.trade]
    if not through.waiting:
        return []
    fills = ((order.sent, qty) for order, qty, _ in owed(state, through, through.waiting) if qty)
    return [Commitment(sent.series, opposite(sent.side), qty, sent.price, "fixed") for sent, qty in fills]


def _satisfaction_order(state: FloorState, command: SendSatisfaction) -> list[Commitment]:
    through = state[TradeThroughs].theirs[command.trade].event
    price = through.price if through.block else through.ours
    return [Commitment(through.series, through.side, command.qty or through.customers, price, "fixed")]


def _repriced(state: FloorState, trade: str, member: str, price: Price | None) -> list[Commitment]:
    """A correction is judged by its size and premium: its price belongs to the market of its own time."""
    record = state.trades[trade]
    sides = [side for side in SIDES if price and member in record.members(side)]
    return [Commitment(record.event.series, side, record.event.qty, price, "fixed") for side in sides[:1]]


def _error_agreement(state: FloorState, sent: ErrorAgree) -> list[Commitment]:
    claim = state[Claims].by_id[sent.id]
    event = claim.trade.event
    side = agreeing_side(state, claim, sent.by, sent.side)
    return [Commitment(event.series, side, event.qty, sent.price, "fixed")] if sent.price else []


def _assignment(_: FloorState, request: RequestAssignment) -> list[Commitment]:
    return [Commitment(request.series, request.side, request.qty, request.worst or request.price, "agreed")]


def _settled_already(_: FloorState, __: Command) -> list[Commitment]:
    """Its terms were judged when they were first given, or are an official's to set."""
    return []


# These can print a trade as soon as they arrive.
TRADING: dict[str, Reader] = {
    "assign_contracts": _settled_already,
    "book_order": _of_an_order,
    "cabinet_order": _cabinet,
    "cross": _agreed,
    "error_agree": _error_agreement,
    "hedge_stock": _settled_already,  # simulated shares, which no limit is for
    "linkage_answer": _linkage_answer,
    "linkage_order": _ticket,
    "make_good": _make_good,
    "order": _ticket,
    "outcry_trade": _agreed,
    "pa_order": _of_an_order,
    "pa_request": _of_an_order,
    "paper_trade": _paper,
    "principal_order": _ticket,
    "quote": _quote,
    "replace": _replace,
    "satisfaction_correct": lambda state, sent: _repriced(state, sent.trade, sent.by, sent.price),
    "satisfy": _satisfy,
    "sizequote_execute": _sizequote,
    "spread_trade": _spread,
    "stock_leg": _stock_leg,
    "transfer_accept": _transfer,
    "transfer_divide": _settled_already,
    "work_order": _of_an_order,
}
# These offer or record terms, and a trade may follow.
OFFERING: dict[str, Reader] = {
    "linkage_late_fill": _late_fill,
    "paper_order": _paper,
    "request_assignment": _assignment,
    "satisfaction_send": _satisfaction_order,
    "sheet_quotes": _settled_already,  # the sheet sizes each quote within the limits, and none trades on arrival
    "sizequote_match": _settled_already,
    "sizequote_request": _ticket,
    "sizequote_respond": _sizequote_response,
    "spread_order": _spread,
    "spread_request": _spread,
    "spread_respond": _spread_response,
    "transfer_offer": _transfer_offer,
    "transfer_respond": _transfer_response,
}
NOT_TRADING = {
    "complain", "save_client", "remove_client", "allocate_fill",
    "answer_call", "backed_away", "backup_lmm", "call_market", "cancel", "cancel_all", "dispute", "dispute_appeal",
    "error_appeal", "error_claim", "good_faith", "indication", "lesson_report", "mark_agreed", "pa_decline",
    "pass_order", "pick_up", "presence", "present_order", "represent", "request_exemption", "review_difference",
    "revocalize", "satisfaction_cite", "satisfaction_loss", "satisfaction_reject", "settle_unknown", "sign_citation",
    "sizequote_cancel", "transfer_decline", "transfer_dispute", "uncompared", "uncompared_damages",
    "uncompared_resolve", "unmark_agreed", "unreliable_request",
    "compare_books", "mark_reported", "confirm_terms", "object", "sizequote_ask_match", "withdraw_shout",
    "pull_quotes", "sheet_return", "sheet_start", "load_positions",
    "maximum_size_request", "maximum_size_withdraw", "step_up_switch",
}  # fmt: skip


def commitments(state: FloorState, command: Command) -> list[Commitment]:
    """None for a command that names something unknown, since the floor will refuse it."""
    name = name_of(type(command))
    if read := TRADING.get(name) or OFFERING.get(name):
        with suppress(LookupError, Refusal):
            return [each for each in read(state, command) if each.series in state.books]
    return []
