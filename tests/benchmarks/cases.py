"""Whole simulated days with nobody working the cases: how many open, which are innocent, and a filter's speed.

python -m tests.benchmarks.cases [--seeds 10] [--first 1] [--small] [--minutes N] [--filter]
"""

import argparse
import time
from collections import Counter

from terminal.exchange.sim.floors import practice_floor, small_floor
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.traders.patterns import PatternTraders
from terminal.exchange.sim.world import TICK
from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import MINUTE
from terminal.session.rebuild import blank
from terminal.views.oversight import evidence
from terminal.views.oversight.audit import AuditSearch, AuditTrail, TrailFilter
from terminal.views.replica import FloorReplica


class Day:
    """A floor and its simulator, with no journal."""

    def __init__(self, opened, kind=EngineState):
        self.state = blank(kind, opened)
        self.floor = floor_on(self.state)
        self.floor.open()
        self.simulator = Simulator()
        self.simulator.start(self.state)
        self.culprits = self.simulator.trader(PatternTraders)

    def run_until(self, end):
        while self.state.now < end:
            events = list(self.floor.advance(self.state.now + TICK))
            for inbound in self.simulator.poll():
                events += self.floor.handle(inbound.command, self.state.now)
            self.simulator.send(events)

    def pattern_cases(self):
        """Each case with an alert about a pattern, and the pairs of pattern and member that its alerts name."""
        for case in self.state[Cases].by_id.values():
            raised = (each.raised for each in case.alerts)
            if named := {(each.code.removeprefix("patterns."), each.who) for each in raised if each.confidential}:
                yield case, named

    def missed(self):
        """What was planted, and drew no alert at that moment."""
        found = {(each.raised.code, each.raised.at) for case, _ in self.pattern_cases() for each in case.alerts}
        return [each for each in self.culprits.planted if (f"patterns.{each.pattern}", each.at) not in found]

    def innocent(self):
        planted = {(each.pattern, each.who) for each in self.culprits.planted}
        return [case for case, named in self.pattern_cases() if not named & planted]


def time_filters(state):
    """In CPU seconds. The first filter also works out whom each entry concerns."""
    trail = state[AuditTrail]
    for wanted in ({"member": "OF1"}, {"root": "XYZ"}, {"trade": "T96"}, {"kind": "trade"}, {"words": "mm4 wide"}):
        start = time.process_time()
        found = AuditSearch(trail, TrailFilter(state.date, **wanted)).finish()
        print(f"   {wanted}: {len(found):,} of {trail.count:,} entries in {time.process_time() - start:.2f} s")
    start = time.process_time()
    evidence.at_trade(state, f"T{len(state.trades.by_id)}")
    print(f"   the evidence of the last trade in {time.process_time() - start:.2f} s", flush=True)


def main():
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--seeds", type=int, default=10)
    flags.add_argument("--first", type=int, default=1)
    flags.add_argument("--small", action="store_true", help="24 series in two classes, not the practice floor")
    flags.add_argument("--minutes", type=int, help="default: until the close")
    flags.add_argument("--filter", action="store_true", help="also time the audit trail's filters and the evidence")
    args = flags.parse_args()
    for seed in range(args.first, args.first + args.seeds):
        opened = (small_floor if args.small else practice_floor)(load_rulebook("pcx-2006"), seed)
        day = Day(opened, FloorReplica if args.filter else EngineState)
        state = day.state
        day.run_until(state.now + args.minutes * MINUTE if args.minutes else state.today_at("day.close") + MINUTE)
        cases = state[Cases].by_id.values()
        print(
            f"seed {seed}: {sum(len(each.alerts) for each in cases)} alerts in {len(cases)} cases;",
            f"planted {dict(Counter(each.pattern for each in day.culprits.planted))}, missed {day.missed()};",
            f"{len(list(day.pattern_cases()))} pattern cases,",
            f"innocent {[each.matter[:2] for each in day.innocent()]}",
        )
        print("  ", dict(Counter(each.matter.topic for each in cases)), flush=True)
        if args.filter:
            time_filters(day.state)


if __name__ == "__main__":
    main()
