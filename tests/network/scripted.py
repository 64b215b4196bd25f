"""`floorctl`, with its time limits stretched. Given a setup, it hosts a floor that has no simulated traders."""

import json
import os
import sys

from msgspec.structs import replace

from terminal.cli import main
from terminal.exchange.sim import floors
from terminal.journal import store
from terminal.network import server
from terminal.network.host import stream
from terminal.network.host.engine import simulator_action
from tests.network.patience import stretch_this_process
from tests.support import command, opening


@simulator_action("feed")
def feed(simulator, arguments):
    """An official plays the feed."""
    return [command(**{"by": "FEED", **arguments})]


if __name__ == "__main__":
    setup, patient = json.loads(sys.argv[1])
    store.WORTH_CACHING = int(os.environ.get("TEST_WORTH_CACHING", store.WORTH_CACHING))
    stream.MOST_MESSAGES = int(os.environ.get("TEST_MOST_MESSAGES", stream.MOST_MESSAGES))
    if "TEST_WORTH_CACHING" in os.environ:  # a scenario's floor is never cached
        opening = lambda plain=opening, **setup: replace(plain(**setup), mode="sim")  # noqa: E731
    server.MOST_MEMORY_AT_START = 200 << 20
    if patient:
        stretch_this_process()
    if setup is not None:
        floors.practice_floor = lambda *_: opening(**setup)
    sys.exit(main(sys.argv[2:]))
