def test_an_orders_owner_complains_to_the_broker_who_holds_it(pit):
    pit.order("A", "buy", 10, "2.00", to="FB1")
    pit.order("B", "buy", 10, "2.00")
    (alert,) = pit.ok("OF1", "complain", id="A", reason="Where is my fill?").of("alert")
    assert (alert["who"], alert["rule"], alert["reason"]) == (
        "FB1",
        "6.46(a)",
        "OF1 complains about A: Where is my fill?",
    )
    assert "No broker holds B" in pit.do("OF1", "complain", id="B", reason="Slow").refusal["reason"]
    assert "not MM1's order" in pit.do("MM1", "complain", id="A", reason="Slow").refusal["reason"]
