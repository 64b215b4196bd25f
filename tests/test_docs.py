"""The manual stays in step with the product."""

import json
import re
from pathlib import Path

import pytest

from terminal.cli import main
from terminal.floor.registry import HANDLERS
from terminal.formats.rulebooks import load_rulebook
from terminal.model.base import name_of

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_and_paths_exist(page):
    text = page.read_text("utf-8")
    named = [page.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
    named += [ROOT / path for path in re.findall(r"`((?:terminal|widgets|tests|resources|packaging)/[\w/.\-]*)`", text)]
    assert [path for path in named if not path.exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_to_headings_lead_to_one(page):
    def anchors(target):
        headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]

    links = re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text("utf-8"))
    assert [(name, anchor) for name, anchor in links if anchor not in anchors(page.parent / (name or page.name))] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_every_command_but_the_live_adapters_own_is_documented(pit):
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert (
        sorted(name for name in map(name_of, HANDLERS) if f"`{name}`" not in manual and not name.startswith("venue_"))
        == []
    )


def test_the_example_scenario_trades(tmp_path, capsys):
    (path := tmp_path / "day.jsonl").write_text(block("scenarios.md", "json"))
    assert main(["run", str(path)]) == 0
    events = map(json.loads, capsys.readouterr().out.splitlines())
    assert [(each["buyer"], each["qty"], each["price"]) for each in events if each["event"] == "trade"] == [
        ("LMM", 15, "1.10")
    ]


def test_the_example_rulebook_loads_and_floorctl_shows_it(tmp_path, capsys):
    (path := tmp_path / "house.toml").write_text(block("rulebooks.md", "toml"))
    assert load_rulebook(str(path)).flag("sizequote.pilot_enforced")
    assert main(["rules", "6.47(f)(i)(A)", "--rulebook", str(path)]) == 0
    assert (
        capsys.readouterr().out
        == "sizequote.minimum: The smallest SizeQuote order. In force: 500 (6.47(f)(i)(A), assumed)\n"
    )
