import pytest

from widgets.panels.order import way


@pytest.fixture(autouse=True)
def _unhurried_taps(monkeypatch):
    """A test taps faster than any finger, and means each tap."""
    monkeypatch.setattr(way, "REPEAT_MS", 0)
