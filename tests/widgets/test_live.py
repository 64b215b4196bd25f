"""The window against a FIX counterparty, by taps and keys."""

from contextlib import closing

import pytest
from PySide6.QtWidgets import QApplication, QTabWidget

from terminal.floor.desks.venue.offers import why_not
from terminal.floor.ledgers.venue import Mirror, VenueLedger
from terminal.model.crowd.outcry import OutcryTrade, Voice
from terminal.session.live import open_live
from tests.exchange.fix.counterparty import Counterparty, option
from tests.exchange.fix.support import SERIES, Clock, need_engine, second_session, venue_file, venue_file_for_now
from tests.screen import Screen
from tests.support import FAR, PUT, X
from widgets.extras.live.connect import ConnectWindow
from widgets.extras.live.frame import LiveBar
from widgets.parts.form import Form
from widgets.parts.guard import Guard


@pytest.fixture
def venue():
    need_engine()
    yield (made := Counterparty(SERIES))
    made.close()


class LiveScreen(Screen):
    def __init__(self, qtbot, folder, venue, size=(1366, 768), **parts):
        self.qtbot, self.folder, self.clock, self.size = qtbot, folder, Clock(), size
        self.attach(open_live(venue_file(folder, venue.port, **parts), folder, self.clock), "broker")
        self.bar = self.window.findChild(LiveBar)

    def shows(self, condition):
        self.until(lambda: self.seat.redraw() or condition(), 60)

    def ready(self):
        self.until(lambda: len(self.day[Mirror].depth) == len(SERIES) and not self.day[VenueLedger].open, 60)
        self.until(lambda: self.day.books[X].phase == "open")
        self.seat.select(X)


@pytest.fixture
def open_screen(qtbot, tmp_path, venue):
    screens = []
    yield lambda **parts: screens.append(LiveScreen(qtbot, tmp_path, venue, **parts)) or screens[-1]
    for each in screens:
        fault = each.seat.link.status.fault
        each.close()
        assert not fault


def test_a_sizequote_is_worked_against_a_fix_counterparty(open_screen, venue):
    screen = open_screen()
    screen.ready()
    assert screen.bar.title.text() == "LIVE · Test Options Exchange · TEST SYSTEM"
    panel = screen.ticket("sizequote")
    screen.type(panel.qty, "500")
    screen.tap(panel.commit)
    screen.tap(panel.send)
    keypad, decision = panel.working.keypad, panel.working.decision
    for button in (keypad.who.buttons["MM2"], keypad.prices.buttons[21500], keypad.sizes[200]):
        screen.tap(button)

    venue.ignoring = {"V", "s"}
    screen.clock.skip(600)
    screen.shows(lambda: "STALE" in screen.bar.state.text())
    screen.tap(decision.execute)
    assert "the market data for XYZ 2006-03-18 C 25 is stale" in decision.form.faults()[""]
    venue.snapshot(X)
    screen.shows(lambda: "STALE" not in screen.bar.state.text())
    screen.tap(decision.execute)
    assert panel.receipt.standing.text().startswith("… Pending")

    screen.until(lambda: len(venue.of("s")) == 2)
    for cross in venue.of("s"):
        venue.answer(cross)
    screen.shows(lambda: panel.receipt.standing.text().startswith("✓ Confirmed"))
    fills = [(row["With"], row["Qty"], row["Price"], row["Status"]) for row in panel.receipt.fills.texts()]
    assert fills == [("MM2", "200", "2.15", "Confirmed"), ("FIRM", "300", "2.15", "Confirmed")]
    messages = screen.panel("messages")
    screen.type(messages.search, "35=s")
    assert [(row["Way"], row["Type"]) for row in messages.grid.texts()] == [("→ Out", "Cross")] * 2


def test_each_standing_looks_different_and_one_key_cancels_all(open_screen, venue):
    screen = open_screen()
    screen.ready()
    venue.refusing["D"] = "No"
    for id in "ABCD":
        screen.order(id, "buy", 5, "2.05", by="FB1")
        screen.until(lambda id=id: venue.of("D") and venue.of("D")[-1][526] == id)
        if id in "AB":
            screen.until(lambda: not screen.day[VenueLedger].open)
            venue.refusing, venue.ignoring = {}, {"D", "H"} if id == "B" else set()
        elif id == "C":
            screen.clock.skip(10)
    blotter = screen.blotter()
    statuses = {row["Order"]: row["Status"] for row in blotter.orders.grid.texts()}
    assert statuses == {"A": "✕ Rejected", "B": "In the book", "C": "? Unknown", "D": "… Pending"}

    venue.answer(venue.of("D")[-1])
    screen.shows(lambda: screen.bar.review.text() == "▲ 1 unknown")
    screen.tap(screen.bar.review)
    sent = screen.panel("venue").sent
    screen.tap_row(sent.grid, [row["Status"] for row in sent.grid.texts()].index("? Unknown"))
    screen.type(sent.note, "Pat at the help desk")
    screen.tap(sent.lost)
    screen.press("F12")
    screen.shows(lambda: screen.bar.state.text() == "At the venue: 0 orders and 0 quotes")
    assert (len(venue.of("F")), screen.day.orders.live) == (2, {})

    venue.report(stray := venue.hold("OLD", option(FAR), "2", 7, "2.50"), "I")
    screen.shows(lambda: screen.bar.review.text() == "▲ 1 to review")
    screen.tap(screen.bar.review)
    screen.tap(screen.panel("venue").differences.cancel)
    screen.until(lambda: not stray.leaves)


def test_every_panel_opens_before_the_venue_answers_and_follows_it_after(open_screen, venue):
    def look():
        for role in screen.seat.link.seats:
            screen.window.switch_role(role)
            for name in screen.window.workspace.docks:
                screen.window.show_panel(name)
                screen.seat.redraw()
                QApplication.processEvents()

    venue.admits = False
    screen = open_screen()
    assert "LINK DOWN" in screen.bar.state.text()
    look()
    venue.admits = True
    screen.ready()
    screen.order("A", "buy", 60, "2.20", by="FB1")
    screen.quote("MM1", "2.05", "2.25")
    screen.until(lambda: screen.day.trades.by_id and not screen.day[VenueLedger].open)
    look()


def test_an_order_entry_venue_offers_what_it_can_and_lists_the_rest_to_report(open_screen, venue):
    venue.version = "4.2"
    screen = open_screen(top=f'series = ["{X}"]', session='version = "4.2"\nunsupported = ["x", "e", "V", "S"]')
    screen.shows(lambda: screen.day.books and screen.day.books[X].phase == "open" and screen.day[VenueLedger].up)
    assert "This venue sends no prices" in screen.bar.state.text()
    request = screen.ticket("sizequote")
    assert not request.send.isEnabled()
    assert "sends no prices" in request.form.not_offered.text()

    crowd = (Voice("MM2", 5, 1),)
    ticket = OutcryTrade(
        by="FB1", id="C", series=X, side="buy", qty=5, price=500, account="firm", crowd=crowd, give_up="551"
    )
    screen.seat.send(ticket, lambda _: None)
    (guard,) = (each for each in screen.window.findChildren(Guard) if each.isVisible())
    assert ("The venue shows no price for XYZ" in guard.warnings.text(), screen.day.trades.by_id) == (True, {})
    screen.slide()
    screen.shows(lambda: screen.bar.review.text() == "▲ 1 to report")
    screen.tap(screen.bar.review)
    page = screen.panel("venue").by_hand
    assert page.isVisible()
    assert "Buyer FB1, firm, to open, give up 551" in page.ticket.text()
    screen.type(page.note, "Pat, ticket 7")
    screen.press("Return", page.note)
    screen.shows(lambda: [row["Status"] for row in page.grid.texts()] == ["✓ Confirmed"])
    assert (screen.day.trades["T1"].status, screen.bar.review.isVisible(), venue.of("s")) == ("confirmed", False, [])


def test_no_screen_offers_what_a_live_floor_refuses(open_screen):
    screen, barred = open_screen(), set()
    screen.ready()
    for role in screen.seat.link.seats:
        screen.window.switch_role(role)
        for name in screen.window.workspace.docks:
            panel = screen.panel(name)
            for tabs in [None, *panel.findChildren(QTabWidget)]:
                for index in range(tabs.count() if tabs else 1):
                    if tabs:
                        tabs.setCurrentIndex(index)
                    screen.seat.redraw()
                    for form in (each for each in panel.findChildren(Form) if each.isVisible()):
                        for button, command in form.commands().items():
                            assert not (button.isEnabled() and why_not(screen.day, command)), button.text()
                        barred.add(form.not_offered.text())
    barred.update(form.not_offered.text() for form in screen.post("halt").findChildren(Form))
    for words in ("halts and resumes", "its own rotations", "its own Linkage", "no transfers", "no paper trades"):
        assert any(words in each for each in barred), words


def test_each_session_shows_its_health_and_the_tape_the_venues_trades(open_screen, venue):
    with closing(Counterparty(SERIES, name="PRICES")) as prices:
        screen = open_screen(more=second_session("market_data", prices))
        screen.ready()
        prices.send("X", [(268, 1), (279, 0), (269, 2), *option(X), (270, "2.10"), (271, 7)])
        tape = screen.panel("tape")
        screen.shows(lambda: [(row["Qty"], row["Price"]) for row in tape.grid.texts()] == [("7", "2.10")])
        prices.drop(stay_away=True)
        screen.shows(lambda: "✕ Market data is DOWN" in screen.bar.state.text())
        panel = screen.panel("venue")
        panel.tabs.setCurrentWidget(panel.sessions)
        screen.seat.redraw()
        assert [each.text().partition(":")[0] for each in panel.sessions.sessions] == ["✓ Orders", "✕ Market data", ""]


def test_a_sheet_quotes_a_42_venue_from_a_second_sessions_prices(open_screen, venue):
    venue.version = "4.2"
    with closing(Counterparty(SERIES, name="PRICES")) as prices:
        prices.depth = {X: ([("1.80", 50)], [("2.40", 50)]), PUT: ([("0.60", 50)], [("1.20", 50)]), FAR: ([], [])}
        parts = {"session": 'version = "4.2"', "connection": "tls = false\nrate = 50"}
        screen = open_screen(more=second_session("market_data", prices), **parts)
        screen.ready()
        screen.window.switch_role("maker")
        screen.seat.select(X)
        screen.type(screen.panel("quote").controls.qty, "25")
        screen.press("Return")
        screen.shows(lambda: all(screen.day.books[each].quote_of("MM1").ask_size == 25 for each in (X, PUT)))
        hit = next(each for each in venue.of("S") if (each[201], each[202]) == ("1", "25"))
        venue.fill(venue.hold(None, option(X), "2", 25, hit[133]), 5)
        screen.shows(lambda: screen.day.trades.by_id)
        screen.press("F11")
        screen.shows(lambda: not any(book.makers() for book in screen.day.books.values()))
        assert (bool(venue.of("Z")), prices.of("S"), screen.day[VenueLedger].differences) == (True, [], {})


def test_the_connection_dialog_says_what_is_wrong_and_then_goes_live(new_screen, venue, tmp_path):
    screen, moves = new_screen(), []
    screen.window.moving.connect(moves.append)
    screen.choose("File", "Connect to a venue…")
    dialog = screen.window.findChild(ConnectWindow)
    path = venue_file(tmp_path, "x")
    screen.type(dialog.path, str(path))
    screen.press("Return", dialog.path)
    screen.until(dialog.failed.text)
    assert ("is not valid TOML" in dialog.failed.text(), dialog.go.isEnabled()) == (True, False)

    venue_file_for_now(tmp_path, venue.port)
    screen.tap(dialog.test)
    screen.until(dialog.go.isEnabled, 60)
    assert "✓ Logged on as FLOOR" in dialog.passed.text()
    screen.tap(dialog.go)
    link = moves[0]()
    link.close()
    assert (link.status.mode, link.seats["broker"]) == ("live", "FB1")
