from unittest.mock import patch

import pytest

for module in ("nats", "bcrypt", "cryptography"):
    pytest.importorskip(module, reason="the network extra is not installed")


@pytest.fixture
def floors(tmp_path, monkeypatch):
    from tests.network.floors import Floors
    from tests.network.patience import stretch

    stretch(monkeypatch.setattr)
    made = Floors(tmp_path)
    yield made
    made.close()
    assert not [log.read_text() for log in tmp_path.glob("*.log") if "Traceback" in log.read_text()]


@pytest.fixture
def hosted(floors):
    """A floor with no traders, under the edition that takes two officials."""
    floors.running = floors.host(scripted={"rulebook": "pcx-2005"}).wait_for("Hosting")
    return floors


@pytest.fixture
def really():
    """Within it, one time limit is the product's own in this process."""
    from terminal.network import timing
    from tests.network.patience import REAL

    return lambda name: patch.object(timing, name, REAL[name])
