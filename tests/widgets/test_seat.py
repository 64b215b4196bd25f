import pytest

from terminal.model.clock import SECOND
from terminal.training.replay import ReplayLink
from widgets.parts.choices import second_official


@pytest.mark.parametrize("role", ["broker", "maker", "official"])
def test_no_panel_reads_the_day_that_a_seek_has_discarded(new_screen, role):
    screen = new_screen(role, seed=1)
    screen.close()
    screen.attach(link := ReplayLink(screen.journal), role)
    for _ in range(2):
        for name in screen.window.workspace.docks:
            assert not screen.panel(name).grab().isNull()
        old, wanted = screen.day, screen.day.now - 10 * SECOND
        link.seek(wanted)
        screen.until(lambda: not link.seeking)
        assert (screen.day.now, vars(old)) == (wanted, {})
        screen.seat.select(next(name for name in screen.day.books if name != screen.seat.series))


def test_listeners_hear_every_trade_and_no_quote(new_screen):
    screen = new_screen("broker")
    assert not screen.quote("MM1", "2.00", "2.20").of("quoted")
    assert screen.order("A", "buy", 5, "2.20").trades == [("A", "MM1", 5, "2.20")]


def test_a_list_of_members_follows_the_roster_and_keeps_its_choice(new_screen):
    screen = new_screen("official")
    second = second_official(screen.seat)
    second.set("TO2")
    screen.ok("TO1", "join", who="TO3", role="official")
    assert [second.combo.itemText(place) for place in range(second.combo.count())] == ["Nobody", "TO2", "TO3"]
    assert second.value() == "TO2"
