import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random

from terminal.cli import main
from terminal.journal.store import JournalReader
from terminal.model.book.orders import OrderAccepted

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
