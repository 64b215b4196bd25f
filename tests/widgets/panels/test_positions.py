def test_a_maker_sees_its_position_and_gets_an_exemption(new_screen):
    screen = new_screen("maker", classes=[{"class": "XYZ", "position_limit": 1000}])
    me = screen.seat.member
    screen.quote(me, "2.00", "2.20", size=950)
    screen.order("O1", "buy", 950, "2.20")
    panel = screen.panel("positions")
    screen.tap(panel.view.buttons["held"])
    assert [(row["Net"], row["Premium today"]) for row in panel.held.texts()] == [("-950", "$209,000.00")]
    screen.tap(panel.view.buttons["fills"])
    assert [(row["Side"], row["Qty"]) for row in panel.fills.texts()] == [("Sell", "950")]
    screen.tap(panel.view.buttons["limits"])
    assert "950 XYZ short calls and long puts, within 10%" in panel.limits.detail.text()
    screen.type(panel.limits.limit, "2000")
    screen.type(panel.limits.reason, "Customer flow")
    screen.press("Return", panel.limits.reason)

    screen.window.switch_role("official")
    limits = screen.panel("positions").limits
    screen.tap_row(limits.grid)
    assert limits.grid.texts()[0]["Status"] == "▲ Near, asks 2,000"
    screen.type(limits.reason, "Most of the volume")
    screen.tap(limits.grant)
    assert [limits.grid.texts()[0][name] for name in ("Used", "Limit", "Status")] == ["47%", "2,000", "exempt"]
    screen.type(limits.reason, "No longer needed")
    screen.tap(limits.end)
    assert limits.grid.texts()[0]["Limit"] == "1,000"
