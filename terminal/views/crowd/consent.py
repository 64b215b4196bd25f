"""What waits for a member's yes or no: a price to match, or terms that were reported in its name."""

from msgspec import Struct

from terminal.floor.desks.crowd.consent import awaits_stock, in_effect, reporter, series_of, standing_shout
from terminal.floor.desks.crowd.sizequote import match_price
from terminal.floor.ledgers.crowd.consent import Consents, ReportedTerms
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.state import FloorState
from terminal.model.base import Command, Event
from terminal.model.clock import Time
from terminal.model.crowd.consent import ConfirmTerms, Object, Subject, WithdrawShout
from terminal.model.crowd.sizequote import MATCH_CLOCK, SizeQuoteMatch, SizeQuoteMatchAsked, SizeQuoteResponded
from terminal.model.crowd.spreads import SpreadAgreed, SpreadResponded, SpreadTraded, net_of, net_text
from terminal.model.market import QuoteSpoken, opposite
from terminal.model.price import price_text
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.views.crowd.spreads import legs_short


class Answer(Struct, frozen=True):
    title: str
    command: Command
    said: str  # once it is done


class Question(Struct, frozen=True):
    text: str
    yes: Answer
    no: Answer
    market: str  # to judge it by
    due: Time | None = None  # after which silence is no


def _market(state: FloorState, series: Series) -> str:
    book = state.books.get(series)
    return f"NBBO now {book.nbbo()}" if book else ""


def _matches(state: FloorState, who: str) -> list[Question]:
    found = []
    for id, sizequote in state[SizeQuotes].open.items():
        match, asked = sizequote.matches.get(who), sizequote.request
        if match is None or match.answer != "asked" or match.price != match_price(state, sizequote):
            continue
        response, price, series = sizequote.responses[who], price_text(match.price), terms(asked.series).short
        deal = f"{opposite(asked.side)} up to {min(response.qty, asked.qty):,} {series} at {price}"
        gave = f"{'offered' if asked.side == 'buy' else 'bid'} {price_text(response.price)}"
        yes, no = (
            SizeQuoteMatch(by=who, id=id, price=match.price, qty=response.qty, matches=matches)
            for matches in (True, False)
        )
        found.append(
            Question(
                f"You {gave}. {asked.broker} asks: will you match {price}?",
                Answer(deal[0].upper() + deal[1:], yes, f"You will {deal}"),
                Answer("No", no, f"You will not match {price}"),
                _market(state, asked.series),
                state.timers.due(MATCH_CLOCK, id),
            )
        )
    return sorted(found, key=lambda question: question.due or 0)


def _words(state: FloorState, who: str, reported: ReportedTerms) -> str:
    by = reporter(reported)
    if isinstance(reported, Traded):
        verb = "sold" if reported.taker == "buy" else "bought"
        deal = f"{reported.qty:,} {terms(reported.series).short} at {price_text(reported.price)}"
        return f"You {verb} {deal}, as reported by {by} ({reported.id})."
    if isinstance(reported, QuoteSpoken):
        return f"{by} keyed your quote in {terms(reported.series).short}: {reported.quote}."
    if isinstance(reported, SizeQuoteResponded):
        asked = state[SizeQuotes].by_id[reported.id].request
        deal = f"{reported.qty:,} {terms(asked.series).short} at {price_text(reported.price)}"
        return f"{by} keyed your SizeQuote {'offer' if asked.side == 'buy' else 'bid'}: {deal}."
    if isinstance(reported, SpreadResponded):
        inquiry = state[Spreads].inquiry(reported.id)
        legs = legs_short(inquiry.request.legs) if inquiry else reported.id
        return f"{by} keyed that you take the other side of {legs}, {reported.qty:,} times at {net_text(reported.net)}."
    qty = sum(taker.qty for taker in reported.takers if taker.who == who)
    stock = f", tied to {reported.stock}" if reported.stock else ""
    deal = f"{legs_short(reported.legs)}, {qty:,} times at {net_text(net_of(reported.legs))}{stock}"
    return f"You took the other side of {deal}, as reported by {by}."


def _objected(state: FloorState, reported: ReportedTerms) -> str:
    if awaits_stock(state, reported):
        return "You objected: the spread is released"
    if isinstance(reported, Traded | SpreadAgreed):
        return "You objected: the trade stands until an official rules on it"
    return "You objected: the shout is withdrawn"


def questions(state: FloorState, who: str) -> list[Question]:
    """Those with a clock first, then the rest in the order reported."""
    found, since = _matches(state, who), state.now - state.rules.span("consent.shown_for")
    for subject, reported in state[Consents].unconfirmed(who).items():
        made = state[Spreads].by_id[reported.id].traded if isinstance(reported, SpreadAgreed) else reported
        lapsed = isinstance(made, Traded | SpreadTraded) and made.at < since
        if not lapsed and in_effect(state, who, reported):
            text = _words(state, who, reported)
            yes = Answer("That's right", ConfirmTerms(by=who, **subject._asdict()), text)
            no = Answer("Object", Object(by=who, **subject._asdict()), _objected(state, reported))
            spread = isinstance(reported, SpreadAgreed | SpreadResponded)
            found.append(Question(text, yes, no, "" if spread else _market(state, series_of(state, reported))))
    return found


def asks(state: FloorState, who: str, event: Event) -> bool:
    """Whether this event has just put a question to the member."""
    if isinstance(event, SizeQuoteMatchAsked):
        return who in event.asked
    return isinstance(event, ReportedTerms) and event in state[Consents].unconfirmed(who).values()


def withdrawal(state: FloorState, by: str, who: str, subject: Subject) -> WithdrawShout | None:
    """The command that deletes a member's standing shout, where `by` may send it."""
    shout = standing_shout(state, who, subject)
    if shout is None or by not in (who, shout.keyed_by):
        return None
    return WithdrawShout(by=by, id=subject.id, series=subject.series, who="" if who == by else who)
