import pytest

from terminal.floor.ledgers.oversight.citations import Citations
from terminal.floor.ledgers.oversight.patterns import Patterns
from tests.support import X
from tests.widgets.test_fit import faults
from widgets.launch import parser
from widgets.modes import replay
from widgets.panels.official import replaying

ACME = "ACME 2006-03-18 C 25"


def busy(new_screen, **more):
    screen = new_screen("official", series=[X, ACME], **more)
    screen.quote("LMM", "2.00", "2.20")
    screen.order("B", "buy", 5, "2.20")
    for who, series in (("MM4", X), ("MM4", X), ("MM5", ACME), ("MM3", ACME)):
        screen.quote(who, "2.00", "2.90", via="outcry", series=series)
    return screen


def shown(screen, name):
    """As the last tap left it."""
    dock = screen.window.workspace.docks[name]
    panel = getattr(dock, "frame", dock).panel
    assert panel.isVisible()
    return panel


@pytest.mark.parametrize("size", [(1366, 768), (480, 800), (800, 480)], ids=str)
def test_from_a_tile_to_the_evidence_to_a_citation_within_five_taps(new_screen, size):
    screen = busy(new_screen, size=size)
    least = 44 if screen.window.handheld else 24
    screen.tap(screen.panel("posts").tiles.by_root["XYZ"])
    if screen.window.handheld:
        screen.tap_row(shown(screen, "alerts").grid, 0, 2)
    panel = shown(screen, "controls")
    assert "NBBO 2.00 ×50 – 2.20 ×45" in panel.case.view.heading.text()
    assert [row["Who"] for row in panel.case.view.book.texts()] == ["LMM 45", "LMM 50"]
    assert "MM4 spoke" in [each.name for each in panel.case.view.plot.traces]
    screen.settle()
    assert list(faults(panel, least)) == []
    screen.tap(panel.case.cite)
    screen.tap(panel.cite.issue)
    cited = screen.day[Citations].by_id["FC1"].event
    assert (cited.who, cited.evidence.alerts, cited.evidence.series) == ("MM4", ("A1", "A2"), (X,))
    assert panel.case.standing.text().startswith("✓ Cited")


def test_filtered_cases_close_with_one_reason(new_screen):
    screen = busy(new_screen)
    queue = screen.panel("alerts")
    screen.tap_row(queue.grid, 2, 2)
    screen.press("Space")
    assert queue.ticked == {"C1"}
    screen.pick(queue.root, "ACME")
    screen.tap(queue.tick_all)
    screen.tap(queue.closing.confirm)
    assert list(queue.closing.faults()) == ["reason"]
    screen.type(queue.closing.reason, "thin market")
    screen.press("Return")
    screen.restart()
    assert [row["Who"] for row in screen.panel("alerts").grid.texts()] == ["MM4"]


def test_a_trade_a_trail_row_and_a_member_are_a_tap_away(new_screen):
    screen = busy(new_screen)
    screen.tap_row(screen.panel("tape").grid)
    panel = shown(screen, "controls")
    assert [row["Who"] for row in panel.moment.view.book.texts()] == ["LMM 50", "LMM 50"]
    screen.tap(panel.moment.member)
    assert panel.member.days.texts()[0]["Contracts"] == "5"
    screen.tap(panel.member.trail)
    audit = shown(screen, "audit")
    screen.type(audit.since, "7:00")
    screen.type(audit.order, "B")
    screen.tap_row(audit.grid, 1)
    assert panel.moment.text.text().startswith("OF1 entered B")
    screen.type(audit.until, "noon")
    assert audit.detail.text().startswith("✕")


def test_a_case_is_one_pdf_and_its_replay_opens_at_its_moment(new_screen, tmp_path, monkeypatch):
    screen, started = busy(new_screen), []
    at = screen.seat.now
    screen.skip(60)
    screen.quote("LMM", "2.50", "2.70")
    case = screen.case("MM4")
    screen.tap(case.pdf)
    screen.choose_file(path := tmp_path / "case.pdf")
    screen.until(path.exists)
    assert path.read_bytes().startswith(b"%PDF")
    assert b"/Image" in path.read_bytes()

    monkeypatch.setattr(replaying, "start_terminal", lambda flags: started.append(flags) or True)
    screen.tap(case.replay)
    link = replay.open_link(parser().parse_args(started[0]))
    screen.until(lambda: link.pump() is None or not link.seeking)
    assert (link.day.now, link.opening_series, link.day.books[X].ours().bid) == (at, X, 20000)
    link.close()
    assert screen.quote("LMM", "2.55", "2.70").refusal is None


def test_a_threshold_is_set_in_the_window(new_screen):
    screen = new_screen("official")
    screen.tap(screen.panel("alerts").patterns)
    page = shown(screen, "controls").patterns
    screen.tap_row(page.grid, 3)
    screen.type(page.value, "0.15")
    screen.type(page.reason, "wide markets")
    screen.press("Return")
    assert screen.day[Patterns].threshold("patterns.pair_amount") == 1500
    assert "assumed" in page.detail.text()


def test_fifty_tiles_are_all_in_sight_and_a_halt_is_one_tap_from_one(new_screen):
    roots = [f"W{chr(65 + number // 10)}{chr(65 + number % 10)}M" for number in range(50)]
    screen = new_screen("official", series=[f"{root} 2006-03-18 C 25" for root in roots])
    posts = screen.panel("posts")
    assert all(tile.visibleRegion().boundingRect() == tile.rect() for tile in posts.tiles.by_root.values())
    screen.tap(posts.tiles.by_root["WEJM"])
    page = shown(screen, "controls").post
    assert not page.halt.isVisible()
    screen.tap(posts.buttons.halt)
    screen.type(page.halt.reason, "news pending")
    screen.press("Return")
    assert [root for root, tile in posts.tiles.by_root.items() if tile.state == "HALTED"] == ["WEJM"]
