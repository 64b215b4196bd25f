import pytest

from tests.exchange.fix.counterparty import Counterparty
from tests.exchange.fix.joined import Joined
from tests.exchange.fix.support import SERIES, Terminal, need_engine, venue_file


@pytest.fixture
def venue():
    yield (made := Counterparty(SERIES))
    made.close()


@pytest.fixture
def connect(venue, tmp_path):
    """Starts terminals. After the test, each must keep the invariants and rebuild to the same state."""
    need_engine()
    started = []

    def start(clock=None, port=None, **parts):
        started.append(Terminal(venue_file(tmp_path, port or venue.port, **parts), tmp_path, clock))
        return started[-1]

    yield start
    for each in started:
        each.close()


@pytest.fixture
def live(connect):
    return connect().ready()


@pytest.fixture
def join(tmp_path):
    made = []

    def make(**parts):
        made.append(Joined(tmp_path, **parts))
        return made[-1]

    yield make
    for each in made:
        each.check()


@pytest.fixture
def joined(join):
    return join()
