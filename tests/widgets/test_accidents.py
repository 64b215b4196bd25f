"""Nobody trades by accident. Each of these is made with clicks and keys, in a real window."""

import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTabWidget

from tests.support import FAR, PUT, X
from widgets.parts.choices import Choice
from widgets.parts.fields import NumberField, PriceField, SeriesField, TextField
from widgets.parts.form import Form

OTHER = "PXQ 2006-03-18 C 40"
HANDHELD = (480, 800)


def market(new_screen, role="broker", **setup):
    screen = new_screen(role, series=[X, PUT, FAR, OTHER], **setup)
    screen.quote("LMM", "2.20", "2.40", size=100)
    screen.quote("LMM", "4.90", "5.10", size=100, series=OTHER)
    screen.seat.select(X)
    return screen


def title(button):
    """The same on one line as on two."""
    return button.text().replace("\n", ": ", 1).replace("\n", " ")


def trades(screen):
    return [(each.event.series, each.event.qty, each.price) for each in screen.day.trades.by_id.values()]


def keys(screen, text):
    QTest.keyClicks(screen.window.focusWidget(), text)
    screen.settle()


def keyed_ticket(screen, side, qty, price):
    ticket = screen.ticket()
    screen.tap(ticket.side.buttons[side])
    screen.type(ticket.qty, qty)
    screen.type(ticket.price, price)
    return ticket


def test_a_click_on_a_deck_row_leaves_a_keyed_ticket_on_its_series(new_screen):
    screen = market(new_screen)
    screen.order("D", "buy", 5, "4.90", series=OTHER, to="FB1")
    ticket = keyed_ticket(screen, "sell", "100", "2.20")
    screen.tap_row(screen.panel("deck").grid)
    assert screen.seat.series == OTHER
    screen.tap(screen.panel("order").new)
    screen.way("book")
    assert ticket.hold.button.text() == "Holding XYZ Mar 25 C: Clear (Esc)"
    assert title(ticket.send) == "Send: sell 100 XYZ Mar 25 C at 2.20"
    assert screen.panel("order").market.text() == "2.20 ×100 – 2.40 ×100"
    screen.tap(ticket.send)
    assert trades(screen) == [(X, 100, 22000)]
    assert ticket.form.outcome.text() == "You sold 100 at 2.20 (XYZ Mar 25 C). FB1-O1: filled"
    assert not ticket.hold.isVisible()
    screen.tap_row(screen.panel("deck").grid)
    assert (ticket.series.text(), ticket.price.text()) == (OTHER, ""), "the old price must not follow"


@pytest.mark.parametrize("by", ["tap", "key"])
def test_one_tap_or_key_clears_a_held_form(new_screen, by):
    screen = market(new_screen)
    ticket = keyed_ticket(screen, "sell", "100", "2.20")
    screen.seat.select(OTHER)
    if by == "tap":
        screen.tap(ticket.hold.button)
    else:
        screen.press("Escape", ticket.price)
    assert (ticket.series.text(), ticket.qty.text(), ticket.price.text()) == (OTHER, "", "")
    assert ticket.send.text() == "Send"
    assert not ticket.hold.isVisible()


def test_a_call_for_a_market_does_not_free_the_crowd_ticket(new_screen):
    screen = market(new_screen)
    page = screen.way("crowd")
    screen.type(page.qty, "10")
    screen.tap(page.call)
    screen.seat.select(OTHER)
    assert page.ticket.series.text() == X


def every_page(screen, panel):
    if panel.name == "order":
        for button in panel.ways.buttons.values():
            button.click()
            yield
        return
    tabs = panel.findChild(QTabWidget)
    for place in range(tabs.count() if tabs else 1):
        if tabs:
            tabs.setCurrentIndex(place)
        screen.seat.redraw()
        yield


@pytest.mark.parametrize("role", ["broker", "maker", "official"])
def test_no_touched_form_follows_the_selection(new_screen, role):
    screen, tried = market(new_screen, role), 0
    screen.away("AMEX", "2.25", "2.35")
    screen.away("AMEX", "4.95", "5.05", series=OTHER)
    for name in screen.window.workspace.docks:
        panel = screen.panel(name)
        for _ in every_page(screen, panel):
            for form in (each for each in panel.findChildren(Form) if each.isVisible()):
                screen.seat.select(X)
                for place, field in enumerate(each for each in form.fields.values() if each.isVisible()):
                    if isinstance(field, TextField) and not isinstance(field, SeriesField):
                        field.line.selectAll()
                        number = isinstance(field, NumberField | PriceField)
                        QTest.keyClicks(field.line, str(place + 1) if number else "1")
                    elif isinstance(field, Choice) and field.buttons:
                        QTest.mouseClick(next(iter(field.buttons.values())), Qt.MouseButton.LeftButton)
                screen.seat.redraw()
                if form.hold.active:
                    before = form.commands()
                    screen.seat.select(OTHER)
                    assert form.commands() == before, name
                    tried += len(before)
                    form.hold.clear()
    assert tried >= 7


def test_a_touched_form_keeps_its_exchange(new_screen):
    screen = market(new_screen, "maker")
    screen.away("AMEX", "2.10", "2.30")
    page = screen.panel("linkage").orders
    screen.type(page.qty, "10")
    assert "AMEX" in page.send["buy"].text()
    screen.away("CBOE", "2.10", "2.25")
    assert "CBOE" not in page.send["buy"].text()
    assert not page.send["buy"].isEnabled()
    screen.tap_row(page.montage, [row.exchange for row in page.montage.rows].index("CBOE"))
    assert title(page.send["buy"]) == "Buy 2.25 on CBOE: buy 10 XYZ Mar 25 C at 2.25"


def test_a_table_keeps_the_row_that_a_form_is_keyed_for(new_screen):
    screen = market(new_screen)
    for id in "AB":
        screen.order(id, "buy", 5, "2.00", by="FB1")
    page = screen.blotter().orders
    screen.tap_row(page.grid)
    screen.type(page.qty, "50")
    page.grid.suggest("A")
    screen.settle()
    assert title(page.replace) == "Replace: buy 50 XYZ Mar 25 C at 2.00"
    assert (page.grid.current.id, page.form.hold.isVisible()) == ("B", True)
    page.grid.choose("A")
    assert page.qty.text() == "", "a size keyed for one order must not reach another"


def test_voice_stays_if_the_maker_chose_it_and_not_if_a_call_did(new_screen):
    screen = market(new_screen, "maker")
    entry = screen.panel("quote").hand

    def quote():
        screen.type(entry.bid, "2.15")
        screen.type(entry.ask, "2.45")
        said = title(entry.send)
        screen.tap(entry.send)
        return said

    screen.ok("FB1", "call_market")
    screen.tap(entry.called)
    assert quote() == "Quote by voice: XYZ Mar 25 C 2.15 ×10 – 2.45 ×10"
    assert (entry.via.value(), entry.bid.text()) == ("electronic", "")
    screen.tap(entry.via.buttons["outcry"])
    quote()
    screen.seat.select(OTHER)
    assert entry.via.value() == "outcry"


def test_a_slip_on_the_command_line_takes_more_than_another_enter(new_screen):
    screen = market(new_screen)
    guard = screen.window.guard
    screen.choose("View", "Command line")
    keys(screen, "b 5000 xyz mar 25 c 230")
    for _ in range(3):
        screen.press("Return")
    screen.press("Space")
    screen.tap(guard.slider)
    keys(screen, "senxd")
    assert guard.summary.text() == "BUY 5,000 XYZ Mar 25 C at 230.00"
    assert guard.warnings.text().splitlines() == [
        "▲ 5,000 is over the size limit of 2,000",
        "▲ A premium of $115,000,000.00 is over the limit of $1,000,000.00",
        "▲ 230.00 is 227.60 through the offer of 2.40, and the band is 0.48",
    ]
    screen.press("Escape")
    assert not guard.isVisible()
    assert not screen.day.orders.by_id
    assert screen.window.focusWidget().text() == "b 5000 xyz mar 25 c 230"


@pytest.mark.parametrize("size", [(1366, 768), HANDHELD])
@pytest.mark.parametrize("by", ["slide", "word"])
def test_past_a_limit_a_slide_or_the_word_sends_it(new_screen, size, by):
    screen = market(new_screen, size=size)
    ticket = keyed_ticket(screen, "buy", "10", "23.00")
    screen.tap(ticket.send)
    screen.press("Return")
    assert not trades(screen)
    if by == "slide":
        screen.slide()
    else:
        keys(screen, "send")
    assert trades(screen) == [(X, 10, 24000)]
    assert ticket.form.outcome.text().startswith("You bought 10 at 2.40")


def test_limits_are_each_persons_own_and_are_kept(new_screen):
    screen = market(new_screen)
    panel = screen.panel("limits")
    screen.type(panel.contracts, "0")
    screen.press("Return", panel.contracts)
    assert panel.form.faults() == {"size": "✕ Enter a limit above zero"}
    screen.type(panel.contracts, "20")
    screen.press("Return", panel.contracts)
    assert json.loads((screen.folder / "settings.json").read_text())["limits"]["FB1"]["size"] == 20
    screen.restart()
    ticket = keyed_ticket(screen, "buy", "21", "2.00")
    screen.tap(ticket.send)
    screen.tap(screen.window.guard.back)
    assert ticket.form.faults() == {"": "✕ Not sent: you went back. 21 is over the size limit of 20"}
    screen.window.switch_role("maker")
    assert screen.seat.limits.size == 2000


def test_an_import_asks_for_each_order_past_a_limit(new_screen, tmp_path):
    screen = market(new_screen)
    path = tmp_path / "orders.csv"
    path.write_text(f"series,side,qty,price\n{X},buy,3000,2.00\n{X},buy,5,2.00\n{X},buy,6,200\n")
    page = screen.panel("import").page
    screen.tap(page.choose)
    screen.choose_file(path)
    screen.until(page.add.isEnabled)
    screen.tap(page.add)
    assert screen.window.guard.note.text() == "1 more to confirm"
    screen.slide()
    screen.tap(screen.window.guard.back)
    assert [order.qty for order in screen.day.orders.by_id.values()] == [5, 3000]
    assert [row.reason for row in page.skipped.rows] == ["Past your limits"]


def test_with_no_market_the_terminal_says_what_it_checked(new_screen):
    screen = market(new_screen)
    screen.seat.select(FAR)
    screen.tap(keyed_ticket(screen, "buy", "10", "0.50").send)
    assert screen.window.line.text().endswith("XYZ Mar 35 C has no offer, so only its size and premium were checked")


def test_a_quote_that_would_trade_warns_first_and_reports_its_fill(new_screen):
    screen = market(new_screen, "maker")
    screen.quote("LMM", "0.45", "0.55", size=4)
    entry = screen.panel("quote").hand
    screen.type(entry.bid, "4.00")
    screen.type(entry.ask, "4.20")
    warning = "bid of 4.00 would buy at once, against the book's offer of 0.55"
    assert warning in entry.limit.text()
    screen.press("Return", entry.ask)
    screen.press("Return")
    assert warning in screen.window.guard.warnings.text()
    assert not trades(screen)
    keys(screen, "send")
    assert entry.form.outcome.text() == ("You bought 4 at 0.55 (XYZ Mar 25 C). Your quote is now 4.00 ×6 – 4.20 ×10")
    screen.order("S", "sell", 6)
    assert "You bought 6 at 4.00" in screen.window.line.text()


def test_a_partly_filled_order_is_not_new(new_screen):
    screen = market(new_screen)
    screen.order("D", "buy", 50, "2.40", to="FB1")
    page = screen.way("book", "D")
    screen.type(page.qty, "20")
    assert title(page.part) == "Trade with book: buy 20 XYZ Mar 25 C at 2.40"
    screen.tap(page.part)
    assert page.form.outcome.text().startswith("You bought 20 at 2.40")
    assert screen.panel("order").details.text().startswith("Part filled")


def test_a_broker_sees_only_what_it_handled(new_screen):
    screen = market(new_screen)
    screen.order("A", "buy", 70, "2.40", account="firm")
    screen.order("B", "buy", 30, "5.10", account="firm", series=OTHER)
    screen.order("D", "buy", 10, "2.40", account="firm", to="FB1")
    page = screen.way("book", "D")
    screen.tap(page.part)
    panel = screen.panel("positions")
    screen.tap(panel.view.buttons["held"])
    assert [(row.held.series, row.held.net, row.held.bought) for row in panel.held.rows] == [(X, 10, 10)]
    screen.tap(panel.view.buttons["fills"])
    assert [fill.qty for fill in panel.fills.rows] == [10]
    tape = screen.panel("tape")
    screen.tap_row(tape.grid, 2)
    assert tape.detail.text().startswith("T1: undisclosed bought 70")
    screen.window.switch_role("official")
    panel = screen.panel("positions")
    screen.tap(panel.view.buttons["held"])
    assert [row.held.net for row in panel.held.rows if row.held.holder.member == "OF1"] == [30, 80]
