"""What a release has stored must open whole in every later one. The samples are never regenerated."""

import json
import lzma
import shutil

from terminal.cli import main
from terminal.exchange.sim.world import TICK
from terminal.journal.store import JournalReader
from terminal.session.practice import open_session
from terminal.session.rebuild import rebuild
from terminal.views.replica import FloorReplica
from terminal.views.reports import REPORTS
from tests.journal.shapes import SAMPLE, shapes
from widgets.settings import load_settings

SAMPLES = SAMPLE.parent


def test_every_event_still_reads_as_it_was_written():
    kept, now = json.loads(SAMPLE.read_text()), shapes()
    for name, fields in kept.items():
        assert name in now, f"{name} has gone"
        for field, words in fields.items():
            assert set(words) - {"required"} <= set(now[name].get(field, ())), f"{name}.{field} has changed"
        assert [field for field in now[name].keys() - fields.keys() if "required" in now[name][field]] == []
    assert kept.keys() == now.keys(), "add the new events: python -m tests.journal.shapes"


def test_a_format_1_journal_verifies_gives_the_same_records_and_trades_on(tmp_path):
    (path := tmp_path / "floor.journal").write_bytes(lzma.decompress((SAMPLES / "format-1.journal.xz").read_bytes()))
    assert main(["verify", str(path)]) == 0
    with JournalReader(path) as journal:
        day = rebuild(FloorReplica, journal.events())
    for name, totals in json.loads((SAMPLES / "format-1-totals.json").read_text()).items():
        assert totals.items() <= REPORTS[name].on(day, day.opened.date).totals().items(), name
    session = open_session(path)
    traded = len(session.floor.state.trades.by_id)
    for _ in range(200):
        session.step(session.now + TICK)
    assert session.fault == ""
    assert len(session.floor.state.trades.by_id) > traded
    session.close()


def test_format_1_settings(new_screen, tmp_path):
    shutil.copy(SAMPLES / "format-1-settings.json", tmp_path / "settings.json")
    settings, warning = load_settings(tmp_path)
    assert (warning, settings.theme, settings.muted) == ("", "light", True)
    assert new_screen().window.workspace.docks["depth"].isHidden()
