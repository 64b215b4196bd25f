from terminal.exchange.sim.traders.spreads import SpreadCustomers
from terminal.floor import holds
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.model.base import Rejected
from terminal.model.book.orders import Cancel
from terminal.session.rebuild import rebuild
from terminal.views.broker.spread_tickets import ask, spread_ticket
from terminal.views.replica import FloorReplica
from tests.exchange.sim.test_pit import Practice
from tests.support import check_invariants


def spreads_worked(seed):
    practice = Practice(seed)
    day = rebuild(FloorReplica, practice.events)
    customers, heard = practice.simulator.trader(SpreadCustomers), len(practice.events)

    def caught_up():
        nonlocal heard
        for event in practice.events[heard:]:
            day.apply(event)
        heard = len(practice.events)
        return day

    for _ in range(8):
        practice.send(customers.send_a_spread())
        free = [each for each in practice.state[SpreadOrders].live() if not holds.on_order(practice.state, each.id)]
        for order in free[:1]:
            practice.send([ask(caught_up(), order.broker, order.id)])
            practice.run(8)
            practice.send(filter(None, [spread_ticket(caught_up(), order.broker, order.id, "crowd").command]))
            practice.send([Cancel(by="OF1", id=order.id)] if order.leaves and not order.withdrawn else [])
    assert not [each for each in practice.events if isinstance(each, Rejected) and each.do.startswith("spread_")]
    check_invariants(practice.state)
    return practice.state[SpreadOrders].history


def test_customers_send_spreads_that_the_crowd_will_mostly_fill():
    """One seed gives too few orders to judge by."""
    orders = [order for seed in range(1, 7) for order in spreads_worked(seed)]
    assert len(orders) >= 30
    assert 2 * sum(bool(order.traded) for order in orders) >= len(orders)
