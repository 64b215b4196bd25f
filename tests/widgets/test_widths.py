from tests.support import X


def test_a_maker_sees_the_limit_while_typing_and_an_illegal_screen_quote_is_refused(new_screen):
    screen = new_screen("maker")
    screen.seat.select(X)
    entry = screen.panel("quote").hand
    screen.tap(entry.via.buttons["outcry"])
    screen.type(entry.bid, "1.95")
    assert entry.limit.text() == "Offer up to 2.20. A bid of 1.95 allows 0.25 (6.37(b)(1)(A), public)"
    screen.type(entry.ask, "2.25")
    assert entry.limit.text().startswith("✕")
    screen.tap(entry.via.buttons["electronic"])
    assert entry.limit.text().startswith("✓")
    screen.type(entry.ask, "7.00")
    screen.press("Return")
    assert "5.05 wide" in entry.form.faults()["ask"]
    screen.type(entry.ask, "2.25")
    screen.press("Return")
    assert "1.95 ×10 – 2.25 ×10" in entry.standing.text()
    screen.tap(entry.pull)
    assert "Yours no bid" in entry.standing.text()


def test_widths_now_on_the_map_over_time_and_on_the_record(new_screen):
    screen = new_screen("official")
    screen.seat.select(X)
    screen.quote("MM1", "2.00", "2.60")
    screen.quote("MM2", "2.00", "2.50", via="outcry")
    panel = screen.panel("widths")

    def verdicts():
        return [(row["Maker"], row["Width"], row["Crowd"], row["Verdict"]) for row in panel.quotes.grid.texts()]

    assert verdicts() == [("MM1", "0.60", "0.40", "Screen only"), ("MM2", "0.50", "0.40", "TOO WIDE")]
    screen.tap_tab(panel.tabs, "Heat map")
    assert panel.heat.grid.texts()[0] == {"Strike": "25", "18Mar06": "▲ 150%"}
    screen.ok("TO1", "fast_market", multiple=2, reason="news")
    assert panel.heat.grid.texts()[0]["18Mar06"] == "75%"
    screen.tap_tab(panel.tabs, "Now")
    screen.tap_row(panel.quotes.grid)
    assert verdicts()[0] == ("MM1", "0.60", "0.80", "Legal")
    assert "The fast market, at 2 × 0.40, allows 0.80 (6.37(b)(4), notice)" in panel.quotes.detail.text()
    screen.tap_tab(panel.tabs, "Over time")
    screen.tap(panel.trend.maker.buttons["MM1"])
    assert [trace.points[0][1] for trace in panel.trend.plot.traces[:2]] == [0.6, 0.4]
    screen.tap_tab(panel.tabs, "Makers")
    screen.tap_row(panel.makers.grid, 2)
    assert (panel.makers.grid.texts()[2]["Too wide"], len(panel.makers.breaches.rows)) == ("1", 1)


def test_a_call_for_a_market_shows_who_met_the_duty(new_screen):
    screen = new_screen()
    screen.seat.select(X)
    screen.quote("MM1", "2.00", "2.20")
    screen.quote("MM2", "2.00", "2.20")
    screen.order("O1", "buy", 10, "2.20")
    panel = screen.panel("widths")
    screen.tap_tab(panel.tabs, "Calls")
    screen.tap(panel.calls.call)
    screen.quote("MM2", "2.00", "2.20", 5, via="outcry")

    screen.tap(screen.window.header.role.buttons["maker"])
    entry = screen.panel("quote").hand
    screen.tap(entry.called)
    screen.type(entry.bid, "2.00")
    screen.type(entry.ask, "2.30")
    screen.tap(entry.send)
    assert not entry.called.isVisible()

    screen.tap(screen.window.header.role.buttons["broker"])
    screen.skip(60)
    results = [(row["Maker"], row["Owes"], row["Result"]) for row in panel.calls.duties.texts()]
    assert results[:3] == [("LMM", "1", "No answer"), ("MM1", "10", "Met"), ("MM2", "10", "Fell short")]


def test_a_remote_maker_who_joins_is_on_every_page_with_its_calls(new_screen):
    screen = new_screen("official")
    panel = screen.panel("widths")
    screen.ok("TO1", "join", who="RMM1", role="maker", remote=True)
    screen.tap_tab(panel.tabs, "Makers")
    assert panel.makers.grid.texts()[-1]["Maker"] == "RMM1 (remote)"
    screen.ok("TO1", "call_makers", kind="quote")
    screen.skip(60)
    screen.ok("TO1", "call_makers", kind="quote")
    screen.quote("RMM1", "2.00", "2.20")
    row = panel.makers.grid.texts()[-1]
    assert (row["Screen quotes"], row["Calls met"], row["Alerts"]) == ("1", "1 of 2", "1")
    screen.tap_tab(panel.tabs, "Heat map")
    screen.pick(panel.heat.maker, "RMM1")
    screen.tap_tab(panel.tabs, "Over time")
    screen.tap(panel.trend.maker.buttons["RMM1"])
