"""The window on a shared floor, by taps and keys."""

from PySide6.QtCore import Qt

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.session.practice import open_link
from tests.exchange.fix.support import LONG
from tests.support import X, command, opening
from tests.trainee import Trainee
from widgets.extras.shared_floor import JoinWindow, StaleOverlay


def test_the_second_official_approves_by_a_tap_or_declines_by_a_key(hosted, sit):
    screen, other = sit("TO2"), hosted.join("TO1")
    assert not screen.bar.isVisible()
    halt = command("TO1", "halt", reason="<b>News</b>", second="TO2")

    key = other.send(halt)
    screen.until(screen.bar.approve.isVisible)
    assert screen.bar.asking.text().startswith("TO1 asks you to approve: Halt (class: XYZ; reason: <b>News</b>)")
    screen.press("N", modifier=Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
    assert other.answer(key).reason == "TO2 declined it"
    screen.until(lambda: not screen.bar.isVisible())

    key = other.send(halt)
    screen.until(screen.bar.approve.isVisible)
    screen.tap(screen.bar.approve)
    assert other.answer(key) is None
    screen.until(lambda: not screen.bar.isVisible())
    assert screen.day.classes["XYZ"].halt.officials == ("TO1", "TO2")

    answers = []
    screen.seat.send(command("TO2", "resume", reason="Out", second="TO1"), answers.append)
    screen.until(screen.bar.decline.isVisible)
    assert screen.bar.asking.text().startswith("Waiting for TO1")
    assert not screen.bar.approve.isVisible()
    screen.tap(screen.bar.decline)
    assert answers[0].reason == "TO2 withdrew it"


def test_a_lost_signal_is_plain_to_see_and_loses_nothing_typed(hosted, sit, really):
    air, replaced = hosted.relay(), []
    screen = sit("FB1", through=air)
    screen.seat.replaced.connect(lambda: replaced.append(True))
    request = screen.ticket("sizequote")
    screen.type(request.qty, "750")
    screen.tap(request.commit)
    (floating := screen.window.workspace.docks["chain"]).setFloating(True)

    def veiled():
        return {overlay.parent() for overlay in screen.window.findChildren(StaleOverlay) if overlay.isVisible()}

    assert not screen.window.header.pause.isEnabled()
    air.up = air.down = False
    screen.until(air.lost)
    with really("STALE_AFTER"):
        screen.until(lambda: "No signal" in screen.bar.trouble.text())
        assert screen.bar.trouble.isVisible()
        assert screen.window.header.connection.text() == "✕ No signal"
        assert veiled() == {screen.window.workspace, floating}
        screen.tap(request.send)
        assert "Not sent. No signal" in request.form.faults()[""]
    # Meanwhile the floor moves on, and even changes its host.
    other = hosted.join("FB2")
    other.order("FB2-O1", "buy", 1, "1.00", by="FB2")
    with other.changing_host():
        hosted.running.stop()
        hosted.running.start()
    other.order("FB2-O2", "buy", 2, "1.00", by="FB2")
    air.up = air.down = True
    screen.until(
        lambda: screen.day.books[X].ours().bid_size == 3 and screen.seat.link._stamp.term == other.link._stamp.term
    )
    screen.until(lambda: not screen.bar.isVisible())
    assert not veiled()
    assert (replaced, screen.panel("order").ticket, request.qty.text()) == ([], request.ticket, "750")
    screen.tap(request.send)
    assert [each.request.qty for each in screen.day[SizeQuotes].open.values()] == [750]


def test_joining_from_the_menu_and_walking_to_another_hosts_post(floors, qtbot, tmp_path):
    listings = {"series": ["XYZ 2006-03-18 C 25", "ABC 2006-03-18 C 25"], "classes": [{"class": "ABC", "post": 2}]}
    floors.host("--posts", "1", scripted=listings).wait_for("Hosting")
    floors.host("--posts", "2", scripted=listings, name="second", shared=True).wait_for("Hosting")
    hand = Trainee(qtbot, tmp_path, open_link(tmp_path / "own.journal", opening(), paused=True))
    try:
        hand.choose("File", "Join a shared floor…")
        dialog = hand.window.findChild(JoinWindow)
        hand.type(dialog.address, "no such:thing")
        hand.tap(dialog.join)
        assert "is not an address" in dialog.fault.text()
        hand.type(dialog.address, str(floors.addresses[0]))
        hand.type(dialog.badge, str(floors.site.badge_path("TO1")))
        dialog.join.click()
        qtbot.waitUntil(lambda: hand.seat.link.can.share, timeout=LONG * 1000)
        panel = hand.panel("floor")
        hand.until(lambda: len(panel.grid.rows) == 2)
        away = next(index for index, row in enumerate(panel.grid.rows) if row.host == "elsewhere")
        root = panel.grid.rows[away].line.root
        hand.tap_row(panel.grid, away)
        assert panel.go.isVisible()
        panel.go.click()
        qtbot.waitUntil(lambda: list(hand.seat.day.classes) == [root], timeout=LONG * 1000)
    finally:
        hand.close()
