"""A maker quotes a whole class from the sheet. For a full hour: python -m tests.session.test_makers_hour 60"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from terminal.exchange.sim.floors import practice_floor, seats_on
from terminal.exchange.sim.world import TICK
from terminal.floor.desks.book.quotes import width_limit
from terminal.formats.rulebooks import load_rulebook
from terminal.model.base import Rejected
from terminal.model.book.quote_sheet import QuotesPulled
from terminal.model.broker.risk import StockHedged
from terminal.model.clock import MINUTE, SECOND
from terminal.model.market import Quoted
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import money_text
from terminal.model.trades import TradeAdjusted, TradeBusted, Traded, TradeRefused
from terminal.session.practice import open_session
from terminal.values.trades import parity
from terminal.views.book import quote_sheet, sheet_rows
from terminal.views.broker import positions, risk
from terminal.views.values import stock_price, values_now

ROOT = "XYZ"


def shown_risk(state, maker, value_of):
    held = risk.holdings(state, maker, positions.accounts(state, maker))
    return risk.by_class(state, maker, risk.marked(state, held, value_of))


def profit_by_the_journal(events, maker, value_of, stocks):
    trades, profit = {}, 0
    for event in events:
        if isinstance(event, Traded):
            bought = (event.buying.member == maker) - (event.selling.member == maker)
            trades[event.id] = [event.series, bought * event.qty, event.price]
        elif isinstance(event, TradeBusted | TradeRefused):
            del trades[event.trade]
        elif isinstance(event, TradeAdjusted):
            trades[event.trade][2] = event.price
        elif isinstance(event, StockHedged) and event.who == maker:
            profit += event.shares * (stocks[event.root] - event.price)
    return profit + sum(qty * 100 * (value_of(series).value - price) for series, qty, price in trades.values() if qty)


def check_quote(state, quoted):
    quote, option_class = quoted.quote, state.class_of(quoted.series)
    assert quote.width <= width_limit(state, quoted.series, quoted.who, quote.bid, electronic=False).amount
    assert all(map(option_class.increments.allows, (quote.bid, quote.ask)))
    assert quote.ask >= parity(quoted.series, option_class.underlying.last)


def quote_for(minutes, folder, edge=500):
    """It looks each second, revalues every two, hedges each minute, and starts again whenever it was pulled."""
    opened = practice_floor(load_rulebook(), 1)
    session = open_session(folder / "floor.journal", opened)
    state, maker, seen = session.floor.state, seats_on(opened)["maker"], Counter()
    settings = quote_sheet.SheetSettings(edge=edge)

    def send(command):
        made = session.floor.handle(command, session.now)
        session.journal.append(made)
        session.exchange.send(made)
        assert not [each for each in made if isinstance(each, Traded | Rejected)]
        for quoted in (each for each in made if isinstance(each, Quoted) and each.quote.ask_size):
            check_quote(state, quoted)
            seen["quotes"] += 1

    for second in range(minutes * 60):
        if second % 2 == 0:
            pricing = quote_sheet.Pricing(maker, values_now(state, without=maker), settings)
        standing = sheet_rows.standing(state, pricing, ROOT)
        if not (standing.on or standing.cannot_start):
            send(quote_sheet.start_command(maker, ROOT, settings))
        if command := quote_sheet.next_command(state, pricing, ROOT):
            send(command)
        seen["series-seconds quoted"] += sum(bool(book.quote_of(maker).ask_size) for book in state.classes[ROOT].books)
        seen["series-seconds"] += len(state.classes[ROOT].books)
        for row in shown_risk(state, maker, pricing.value_of) if second % (MINUTE // SECOND) == 45 else ():
            if row.hedge:
                send(row.hedge)
        for _ in range(SECOND // TICK):
            session.step(session.now + TICK)

    events, value_of = list(session.journal.events()), values_now(state, without=maker)
    for event in events:
        if isinstance(event, Traded) and maker in (event.buying.member, event.selling.member):
            seen["fills"] += 1
        elif isinstance(event, Alerted) and event.who == maker:
            seen[f"alert {event.code}"] += 1
        elif isinstance(event, QuotesPulled):
            seen["pulls"] += 1
        elif isinstance(event, StockHedged):
            seen[f"hedges in {event.root}"] += 1
    seen["quotes of every maker"] = state.counts[Quoted]
    shown = sum(row.profit for row in shown_risk(state, maker, value_of))
    stocks = {root: stock_price(each.underlying) for root, each in state.classes.items()}  # it is assigned in others
    booked = profit_by_the_journal(events, maker, value_of, stocks)
    session.close()
    return seen, shown, booked


def test_a_class_is_quoted_legally_and_the_profit_agrees_with_the_journal(tmp_path):
    seen, shown, booked = quote_for(1, tmp_path, edge=0)
    assert seen["series-seconds quoted"] > 0.95 * seen["series-seconds"]
    assert seen["fills"]
    assert not [name for name in seen if name.startswith(("alert widths", "alert firm"))]
    assert shown == booked


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        counts, on_screen, in_the_journal = quote_for(int(sys.argv[1]), Path(scratch))
    sys.stdout.write(f"{dict(counts)}\nProfit {money_text(on_screen)}; by the journal {money_text(in_the_journal)}\n")
