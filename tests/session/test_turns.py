import threading

from terminal.session import turns as module
from terminal.session.turns import Turns


def test_the_engine_waits_for_a_frame_to_end(monkeypatch):
    monkeypatch.setattr(module, "_LONGEST", 600)
    turns = Turns()
    turns.begin_frame()
    engine = threading.Thread(target=turns.wait_for_frame, daemon=True)
    engine.start()
    engine.join(0.02)
    assert engine.is_alive()
    turns.end_frame()
    engine.join(60)
    assert not engine.is_alive()


def test_a_frame_that_never_ends_cannot_stop_the_engine():
    turns = Turns()
    turns.begin_frame()
    engine = threading.Thread(target=turns.wait_for_frame, daemon=True)
    engine.start()
    engine.join(60)
    assert not engine.is_alive()
