def test_small_orders_reach_the_deck_and_another_broker_works_one_passed_to_it(new_screen):
    screen = new_screen("broker", seed=1)

    def small():
        return [each for each in screen.day.orders.live.values() if each.broker == "FB1" and each.qty < 250]

    screen.run_until(small)
    order = small()[0]
    screen.ok("FB1", "pass_order", id=order.id, to="FB2")
    screen.run_until(lambda: order.traded or order.place == "book")
    assert order.broker == "FB2"
