import pytest

for module in ("nats", "bcrypt", "cryptography"):
    pytest.importorskip(module, reason="the network extra is not installed")


@pytest.fixture
def floors(tmp_path):
    from tests.network.floors import Floors

    made = Floors(tmp_path)
    yield made
    made.close()
    assert not [log.read_text() for log in tmp_path.glob("*.log") if "Traceback" in log.read_text()]


@pytest.fixture
def hosted(floors):
    """A floor with no traders, under the edition that takes two officials."""
    floors.running = floors.host(scripted={"rulebook": "pcx-2005"}).wait_for("Hosting")
    return floors
