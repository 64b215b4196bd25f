import csv
import zipfile

from tests.mistakes import mistake
from tests.support import X


def test_an_official_runs_a_day_from_before_the_open_to_the_pack(new_screen, tmp_path):
    screen = new_screen("official", phase="preopen", at="06:30:00", series=[X], liquidity=["ISE"])
    rotations = screen.panel("rotations")
    screen.quote("LMM", "2.80", "3.20", 20)
    screen.order("B", "buy", 100)
    screen.tap(rotations.form.rotate)
    screen.skip(30)
    assert rotations.board.texts()[0]["State"] == "STUCK"
    screen.quote("MM1", "2.80", "3.20", 80)
    screen.skip(30)
    assert rotations.board.texts()[0]["State"] == "Open"

    card = screen.post("halt").halt
    for reason in ("=news pending", "news is out"):
        screen.type(card.reason, reason)
        screen.press("Return")
        screen.skip(120)
    screen.quote("LMM", "2.80", "3.20")
    screen.quote("LMM", "2.80", "4.20")

    trade = mistake(screen).of("trade")[0]["id"]
    screen.ok("FB1", "error_claim", id="E1", trade=trade)
    screen.tap(screen.panel("errors").claims.rule)
    screen.skip(1800)

    screen.tap(screen.case("FB1").cite)
    screen.press("Return")

    screen.skip(7 * 3600)
    records = screen.panel("records")
    screen.tap(records.pack)
    screen.until(lambda: records.outcome.text().startswith("✓"))
    with zipfile.ZipFile(tmp_path / "surveillance" / "pack-2006-02-08-1.zip") as pack:

        def rows(name, *titles):
            lines = pack.read(f"{name}.csv").decode("utf-8-sig").splitlines()
            return [tuple(row[title] for title in titles) for row in csv.DictReader(lines)]

        assert rows("trades", "How", "Status", "Standing") == [
            ("rotation", "confirmed", "20"),
            ("rotation", "confirmed", "80"),
            ("outcry", "busted", "0"),
        ]
        assert rows("halts", "Reason", "Duration") == [("'=news pending", "2:00")]
        assert rows("errors", "Theoretical Price", "Outcome") == [("3.00", "Busted")]
        assert rows("citations", "To") == [("FB1",)]
    assert "Preliminary" not in records.outcome.text()
