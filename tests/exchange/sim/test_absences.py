"""A trainee who is not signed in, or is in a drill, is sent nothing and blamed for nothing."""

from msgspec.structs import replace

from terminal.exchange.sim.floors import small_floor
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.world import TICK
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.formats.rulebooks import load_rulebook
from terminal.journal.store import Journal
from terminal.model.base import Rejected
from terminal.model.clock import HOUR
from terminal.model.day.lessons import SetAttendance
from terminal.model.oversight.alerts import Alerted
from terminal.session.core import Session


def test_orders_come_with_the_trainee_and_go_with_the_trainee(tmp_path):
    opened = small_floor(load_rulebook(), 3)
    with Journal(tmp_path / "floor.journal") as journal:
        session = Session(journal, Simulator(), replace(opened, phase="open", at=opened.at + 2 * HOUR))
        state = session.floor.state

        def run(where, seconds):
            events, _ = session.step(session.now, [(SetAttendance(by="FEED", who="FB1", where=where), "")])
            assert Rejected not in map(type, events)
            for _ in range(seconds):
                events += session.step(session.now + 2 * TICK)[0]
            orders = [*state.orders.live.values(), *state[SpreadOrders].live()]
            alerts = [each for each in events if isinstance(each, Alerted) and each.who == "FB1"]
            return [each.id for each in orders if each.broker == "FB1"], alerts

        assert run("away", 200) == ([], [])
        assert run("floor", 2)[0]
        assert run("drill", 200) == ([], [])
