"""`floorctl`, hosting a floor that has no simulated traders. An official plays the feed, through an action."""

import json
import os
import sys
from unittest.mock import patch

from terminal.cli import main
from terminal.network.host import run
from terminal.network.host.engine import simulator_action
from tests.support import command, opening


@simulator_action("feed")
def feed(simulator, arguments):
    return [command(**{"by": "FEED", **arguments})]


if __name__ == "__main__":
    run.SILENCE = float(os.environ.get("TEST_SILENCE", run.SILENCE))
    with patch("terminal.exchange.sim.floors.practice_floor", return_value=opening(**json.loads(sys.argv[1]))):
        sys.exit(main(sys.argv[2:]))
