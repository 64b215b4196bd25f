import os
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random

from terminal.cli import main
from terminal.floor.wiring import EngineState
from terminal.journal import store
from terminal.journal.store import JournalReader
from terminal.model.book.orders import OrderAccepted
from terminal.session.rebuild import rebuild
from terminal.session.snapshot import reopen
from tests.support import picture

KILLS = int(os.environ.get("FLOOR_KILLS", "8"))
ROOT = Path(__file__).parents[2]


def test_every_acknowledged_command_is_there_once_after_any_kill(tmp_path):
    path, dice, acknowledged, retry = tmp_path / "j", Random(1), set(), "first"
    for life in range(KILLS):
        child = [sys.executable, "-m", "tests.survival.trader", str(path), str(life), retry]
        with subprocess.Popen(child, cwd=ROOT, stdout=subprocess.PIPE, text=True) as trader:
            early = dice.random() < 0.15  # while it is still opening the journal
            lines = [] if early else [trader.stdout.readline()]
            assert lines != [""], "it did not start again"
            time.sleep(dice.uniform(0, 0.6 if early else 0.03))
            trader.kill()
            keys = [line.strip() for line in lines + trader.stdout.readlines() if line.endswith("\n")]
        acknowledged.update(keys)
        retry = f"{life}-{len(keys) - 1}" if keys else retry
    assert main(["verify", str(path)]) == 0
    with JournalReader(path) as journal:
        stored = Counter(
            event.id for event in journal.events() if isinstance(event, OrderAccepted) and event.owner == "FB1"
        )
    assert len(acknowledged) >= KILLS // 2
    assert acknowledged <= set(stored)
    assert set(stored.values()) == {1}


_KILLED_AT_A_WRITE = """
import os, pathlib, signal, sys
from terminal.exchange.sim.floors import small_floor
from terminal.formats.rulebooks import load_rulebook
from terminal.journal import store
from terminal.session.simulate import simulate
store.WORTH_CACHING, left, append = 1, int(sys.argv[2]), store.Journal.append
def count():
    global left
    if (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)
def appended(journal, events):
    append(journal, events)
    print(journal.count, flush=True)
    if any(type(event).__name__ in ("DayClosed", "DayBegan") for event in events):
        count()
store.Journal.append = appended
sys.addaudithook(lambda event, _: event == "os.rename" and count())
list(simulate(pathlib.Path(sys.argv[1]), small_floor(load_rulebook(), 1), 9, 40_000_000))
"""


def test_a_kill_at_the_change_of_day_loses_nothing(tmp_path, monkeypatch):
    """Just after a day closes or begins, and just before each of its statements' files takes its name."""
    monkeypatch.setattr(store, "WORTH_CACHING", 1)
    path = tmp_path / "j"
    for writes in range(KILLS) if "FLOOR_KILLS" in os.environ else (4, 2, 7):
        child = [sys.executable, "-c", _KILLED_AT_A_WRITE, str(path), str(writes % 12)]
        done = subprocess.run(child, cwd=ROOT, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stderr) == (-signal.SIGKILL, "")
        with JournalReader(path) as journal:
            assert journal.head()[0] >= int(done.stdout.split()[-1])
            kept, whole = reopen(EngineState, journal), rebuild(EngineState, journal.events())
        assert picture(kept.trades, False) == picture(whole.trades, False)
        assert (kept.counts, kept.date, kept.closed) == (whole.counts, whole.date, whole.closed)
    assert whole.previous_date
    assert main(["verify", str(path)]) == 0
