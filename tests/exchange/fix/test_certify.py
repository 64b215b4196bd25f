"""`floorctl certify` passes a good venue, and cannot pass over wrong books."""

import pytest

from terminal.cli import main
from tests.exchange.fix.support import LONG, SERIES, need_engine, venue_file_for_now


@pytest.fixture
def certify(venue, tmp_path, capsys):
    """Returns the exit status, and each line that is not a pass."""
    need_engine()
    venue.series = [each.replace("2006", "2099") for each in SERIES]  # it runs on the real clock
    venue.depth = dict(zip(venue.series, venue.depth.values(), strict=True))

    def run(*flags, **parts):
        path = venue_file_for_now(tmp_path, venue.port, **parts)
        status = main(["certify", str(path), "--data-dir", str(tmp_path), "--wait", str(LONG), *flags])
        lines = capsys.readouterr().out.splitlines()
        return status, [each.partition(". Log")[0] for each in lines if not each.startswith("pass")]

    return run


def test_a_good_venue_passes(certify, venue):
    assert certify() == (0, ["13 passed, 0 failed, 0 skipped"])
    assert not any(each.leaves for each in venue.orders.values())


def test_a_rejected_message_fails(certify, venue):
    venue.refusing["S"] = "Not a market maker"
    status, lines = certify(session='unsupported = ["AB"]')
    assert (status, lines[:2]) == (
        1,
        [
            "FAIL  Quote and pull: The venue refused it: Not a market maker",
            "skip  Multileg order: the venue file lists AB as unsupported",
        ],
    )
    assert lines[2].startswith("FAIL  Orders and fills agree: the quote by MM1")


def test_a_bust_that_the_venue_never_reported_fails(certify, venue):
    cross = venue.on_s

    def bust_and_cross(message):
        for order in venue.orders.values():
            order.qty -= order.filled
            order.fills.clear()
        cross(message)

    venue.on_s = bust_and_cross
    status, (failed, _) = certify()
    assert (status, "FAIL  Orders and fills agree: D1: The venue has 0 of the order" in failed) == (1, True)


def test_nothing_that_could_trade_is_sent_with_no_price_to_go_by(certify, venue):
    status, lines = certify(session='unsupported = ["V"]')
    skipped = ["Market data", "Fill", "Quote and pull", "Cross", "Multileg order"]
    assert (status, [each[6:].partition(":")[0] for each in lines[:-1]]) == (0, skipped)
    assert ([each[44] for each in venue.of("D")], venue.of("s"), venue.of("S")) == (["0.05"], [], [])
    assert certify("--price", "2.20", session='unsupported = ["V"]')[1][1:] == ["12 passed, 0 failed, 1 skipped"]


def test_it_runs_on_a_test_system_only(tmp_path, capsys):
    path = venue_file_for_now(tmp_path, 1)
    path.write_text(path.read_text().replace("test_system = true", ""))
    assert main(["certify", str(path), "--data-dir", str(tmp_path)]) == 2
    assert "does not say test_system = true" in capsys.readouterr().err
