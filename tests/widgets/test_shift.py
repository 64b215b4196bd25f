"""A scored shift, from its briefing to the replay of one of its moments."""

from terminal.training.progress import progress_file, read_progress
from widgets.panels.official import replaying


def test_a_shift_is_marked_while_its_panel_is_hidden_and_its_timeline_opens_replay(new_screen, monkeypatch):
    screen, started = new_screen("broker", seed=1), []
    monkeypatch.setattr(replaying, "start_terminal", lambda flags: not started.extend(flags))
    screen.choose("Help", "Scored shift")
    panel = screen.panel("shift")
    screen.type(panel.trainee, "Ana")
    screen.tap(panel.start)
    screen.seat.link.set_pace(1, True)
    assert not panel.isVisible()
    screen.do("OF1", "order", id="S-1", series=screen.seat.series, side="buy", qty=5, account="customer", to="FB1")
    screen.skip(15 * 60)
    screen.until(panel.isVisible)
    assert panel.result.text().startswith("FB1: ")
    assert "Orders, 0 of 30" in panel.marks.text()
    assert any("BUY 5" in row["What happened"] and "was left" in row["What happened"] for row in panel.timeline.texts())
    screen.tap(panel.replay)
    assert any(flag.startswith("--at=") for flag in started)
    [kept], _ = read_progress(progress_file(screen.folder))
    assert (kept.format, kept.trainee, kept.drill, kept.standing.result) == (1, "Ana", "shift-broker", "failed")
