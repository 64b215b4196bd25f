import gc
import weakref

import pytest

from terminal.floor.wiring import EngineState
from terminal.session.collector import keep_pauses_short, unfreeze
from terminal.session.rebuild import blank
from tests.support import opening


@pytest.fixture(autouse=True)
def _usual_collector():
    callbacks, threshold = gc.callbacks[:], gc.get_threshold()
    yield
    gc.callbacks[:] = callbacks
    gc.set_threshold(*threshold)
    gc.unfreeze()


def test_a_day_that_was_set_aside_is_freed_once_it_is_dropped():
    keep_pauses_short()
    state = blank(EngineState, opening())
    gc.collect()
    assert not any(each is state for each in gc.get_objects())
    dropped = weakref.ref(state)
    del state
    unfreeze()
    gc.collect()
    assert dropped() is None
