import os
from unittest.mock import patch

import pytest

for module in ("nats", "bcrypt", "cryptography"):
    if os.environ.get("CI") != "true":  # which installs it, and must not pass without these tests
        pytest.importorskip(module, reason="the network extra is not installed")


@pytest.fixture
def floors(tmp_path, monkeypatch):
    from tests.network.floors import Floors
    from tests.network.patience import stretch

    stretch(monkeypatch.setattr)
    made = Floors(tmp_path)
    yield made
    made.close()
    assert not [
        log.read_text(errors="replace")
        for log in tmp_path.rglob("*.log")
        if "Traceback" in log.read_text(errors="replace")
    ]


@pytest.fixture
def hosted(floors):
    """A floor with no traders, under the edition that takes two officials."""
    floors.running = floors.host(scripted={"rulebook": "pcx-2005"}).wait_for("Hosting")
    return floors


@pytest.fixture
def sit(qtbot, floors, tmp_path):
    """Signs a member in at a window."""
    from tests.trainee import Trainee
    from widgets.extras.shared_floor import SharedBar

    screens = []

    def make(name, size=(1366, 768), **how):
        screens.append(screen := Trainee(qtbot, tmp_path / name, floors.link(name, **how), size))
        screen.bar = screen.window.findChild(SharedBar)
        return screen

    yield make
    for each in screens:
        each.close()


@pytest.fixture
def really():
    """Within it, one time limit is the product's own in this process."""
    from terminal.network import timing
    from tests.network.patience import REAL

    return lambda name: patch.object(timing, name, REAL[name])
