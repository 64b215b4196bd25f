"""No test may depend on how busy the machine is. So every time limit is stretched, but the one that it is about."""

import os
import signal

from terminal.network import timing
from tests.exchange.fix.support import LONG, stretch_the_line

REAL = {name: seconds for name, seconds in vars(timing).items() if name.isupper() and name != "BEAT"}
TAKE_OVER = signal.SIGUSR1  # tells a standby that the silence has been long enough
MISS_TERMINALS = signal.SIGUSR2  # tells a host to wait no longer than it really does for a terminal


def stretch(change=setattr):
    stretch_the_line()
    for name in REAL:
        change(timing, name, LONG)


def stretch_this_process():
    stretch()
    timing.SILENCE = float(os.environ.get("TEST_SILENCE", LONG))
    signal.signal(TAKE_OVER, lambda *_: setattr(timing, "SILENCE", 1))
    signal.signal(MISS_TERMINALS, lambda *_: setattr(timing, "SIGNED_IN_FOR", REAL["SIGNED_IN_FOR"]))
