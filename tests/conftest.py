import os

import pytest
from hypothesis import HealthCheck, settings

from terminal.exchange.sim.floors import practice_floor
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import Today
from tests.support import Pit, opening

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "breaks_a_panel: makes a panel fail on purpose")


@pytest.fixture
def new_pit():
    """Makes scripted floors. After the test, each must keep the invariants and rebuild to the same state."""
    pits = []

    def make(**setup):
        pits.append(Pit(**setup))
        return pits[-1]

    yield make
    for each in pits:
        each.check()


@pytest.fixture
def pit(new_pit):
    return new_pit()


@pytest.fixture
def new_screen(qtbot, tmp_path):
    """Makes windows: on a scripted floor, or with `seed` on the practice floor and its traders."""
    from tests.screen import Screen

    screens = []

    def make(role="broker", seed=None, opened=None, size=(1366, 768), **setup):
        if opened is None:
            rules = setup.get("rulebook", "pcx-2006")
            opened = opening(**setup) if seed is None else practice_floor(load_rulebook(rules), seed)
        screens.append(Screen(qtbot, tmp_path, opened, role, size))
        return screens[-1]

    yield make
    for each in screens:
        fault = each.seat.link.status.fault
        each.close()
        assert not fault


@pytest.fixture(autouse=True)
def no_panel_failed(caplog, request):
    """A page that fails says so and carries on, which must not let a test pass."""
    yield
    failed = [record for record in caplog.get_records("call") if record.name == "widgets.parts.panel"]
    assert not failed or request.node.get_closest_marker("breaks_a_panel"), failed[0].exc_text


@pytest.fixture(autouse=True)
def no_earlier_window_sets_the_day():
    Today.day = None
