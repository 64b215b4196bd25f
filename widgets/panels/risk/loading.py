"""Opening positions from a file: read it, say what was found, and load it on a second press."""

from functools import partial
from pathlib import Path

from msgspec.structs import replace

from terminal.formats.positions import PositionFile, read_positions
from terminal.formats.tables.rows import place
from terminal.model.broker.risk import LoadPositions
from terminal.views import floor
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Note
from widgets.parts.files import open_file
from widgets.parts.form import Form
from widgets.parts.panel import Page
from widgets.seat import Seat

_MOST_NAMED = 5


def _found_text(path: Path, file: PositionFile) -> str:
    price = f"its column {file.price_column!r}" if file.price_column else "the market now"
    text = f"{path.name} has {len(file.options):,} option and {len(file.stock):,} stock positions, priced from {price}."
    skipped = [f"{place(each.line, each.sheet)}: {each.reason} ({each.value[:60]})" for each in file.skipped]
    if len(skipped) > _MOST_NAMED:
        skipped[_MOST_NAMED:] = [f"and {len(skipped) - _MOST_NAMED:,} more"]
    return "\n".join([text, *([f"▲ Rows left out: {len(file.skipped):,}"] if skipped else []), *skipped])


class LoadPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._file: PositionFile | None = None
        self.found = Note()
        form = self.form = Form(seat)
        self.choose = Button("Load positions…", self._choose)
        form.put(self.choose)
        self.load = form.action("Load, in place of any loaded before", self._loading, self._loaded, primary=True)
        self.clear = form.action(
            "Unload", lambda: LoadPositions(by=seat.member), self._loaded, twice=True, sends=LoadPositions
        )
        self.body.addWidget(self.found)
        self.body.addWidget(form)
        self.load.hide()

    def _choose(self) -> None:
        open_file(self, "Opening positions", "Positions (*.csv *.txt *.tsv *.xlsx *.json);;Any file (*)", self._read)

    def _read(self, path: Path) -> None:
        self._hold(None)
        self.form.clear_faults()
        work = partial(read_positions, path, self.seat.read(floor.listed))
        in_background(self, work, partial(self._was_read, path), lambda text: self.found.say(f"✕ {text}", "bad"))

    def _was_read(self, path: Path, file: PositionFile) -> None:
        self._hold(file if file.options or file.stock else None)
        text = _found_text(path, file)
        accounts = sorted({*(each.client for each in file.options), *(each.client for each in file.stock)})
        if self.seat.role == "maker" and len(accounts) > 1:
            text += f"\n▲ Its {len(accounts)} accounts are all added to yours."
        self.found.say(text, "warn" if "▲" in text else "plain")

    def _hold(self, file: PositionFile | None) -> None:
        self._file = file
        self.found.say("")
        self.load.setVisible(file is not None)

    def _loading(self) -> LoadPositions:
        if self._file is None:
            raise ValueError("Choose a file first")
        options, stock = self._file.options, self._file.stock
        if self.seat.role == "maker":  # it has one account, whatever its clearing firm calls it
            options = tuple(replace(each, client="") for each in options)
            stock = tuple(replace(each, client="") for each in stock)
        return LoadPositions(by=self.seat.member, options=options, stock=stock)

    def _loaded(self, sent: LoadPositions) -> str:
        self._hold(None)
        return f"{len(sent.options) + len(sent.stock):,} opening positions are loaded"
