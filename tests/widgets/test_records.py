import shutil
import subprocess

import pytest

from tests.support import command


@pytest.fixture
def screen(new_screen):
    screen = new_screen("official")
    screen.quote("MM1", "2.00", "2.20", 500)
    for number in range(60):
        screen.seat.link.send(
            command("OF1", "order", id=f"O{number}", side="buy", qty=2, price="2.20", account="customer"), ""
        )
    screen.ok("TO1", "halt", reason="=1+1 <b>news</b>")
    return screen


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler-utils")
def test_a_pdf_has_every_row_and_keeps_markup_as_text(screen, tmp_path):
    panel, texts = screen.panel("records"), {}
    for title in ("Trades", "Halts"):
        screen.pick(panel.report, title)
        screen.tap(panel.pdf)
        screen.choose_file(path := tmp_path / f"{title}.pdf")
        screen.until(path.exists)
        texts[title] = subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True, check=True).stdout
    assert all(f"O{number}\n" in texts["Trades"] or f"O{number} " in texts["Trades"] for number in range(60))
    assert "page 2" in texts["Trades"]
    assert "<b>news</b>" in texts["Halts"]
    assert "PST" in texts["Halts"]


def test_a_report_is_read_and_saved_and_a_pack_never_replaces_another(screen, tmp_path):
    panel = screen.panel("records")
    assert "Rows: 60; Contracts: 120; Standing: 120; Premium: 26400.00" in panel.summary.text()
    screen.pick(panel.report, "Monthly")
    assert [list(row.values()) for row in panel.grid.texts()] == [
        ["OF1", "XYZ", "1", "OF1", "MM1", "electronic", "120"]
    ]
    screen.tap(panel.csv)
    screen.choose_file(path := tmp_path / "makers.csv")
    screen.until(path.exists)
    assert "OF1,XYZ,1,OF1,MM1,electronic,120" in path.read_text()
    for _ in range(2):
        screen.tap(panel.pack)
        screen.until(lambda: panel.outcome.text().startswith("✓"))
    assert len(list((tmp_path / "surveillance").glob("pack-2006-02-08-*.zip"))) == 2
