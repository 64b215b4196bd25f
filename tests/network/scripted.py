"""`floorctl`, with its time limits stretched. Given a setup, it hosts a floor that has no simulated traders."""

import json
import sys

from terminal.cli import main
from terminal.exchange.sim import floors
from terminal.network.host.engine import simulator_action
from tests.network.patience import stretch_this_process
from tests.support import command, opening


@simulator_action("feed")
def feed(simulator, arguments):
    """An official plays the feed."""
    return [command(**{"by": "FEED", **arguments})]


if __name__ == "__main__":
    setup, patient = json.loads(sys.argv[1])
    if patient:
        stretch_this_process()
    if setup is not None:
        floors.practice_floor = lambda *_: opening(**setup)
    sys.exit(main(sys.argv[2:]))
