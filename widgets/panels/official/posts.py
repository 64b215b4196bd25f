"""Every post at a glance, under whatever most needs the official."""

from typing import cast

from terminal.views.oversight.official import posts
from terminal.views.oversight.subjects import PostForm, Subject
from widgets.panels.official.tiles import PostButtons, Tiles
from widgets.parts.basics import Label, Note, across
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Look

_HOMES: Homes = {"official": ("market", 10)}


class PostsPanel(Panel):
    name, title, homes = "posts", "Posts", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._official = seat.role == "official"
        self.tiles = Tiles(with_buttons=self._official)
        self.detail = Note(tone="dim")
        # Small tiles have no room for buttons, so one set above them serves the chosen tile.
        self.chosen = Label(scale="heading", wrap=False)
        self.buttons = PostButtons(lambda form: self._ask(form, seat.root))
        self._bar = across(self.chosen, self.buttons, stretch=self.chosen)
        self.tiles.tapped.connect(self._tapped)
        self.tiles.asked.connect(self._ask)
        for widget in (self._bar, self.tiles, self.detail):
            self.body.addWidget(widget)
        self.body.addStretch()

    def _ask(self, form: str, root: str) -> None:
        self.seat.show("controls", Subject(cast(PostForm, form), root))

    def _tapped(self, root: str) -> None:
        """On a handheld a small tile takes two taps to leave, or its buttons could never be reached."""
        stays = Look.handheld and not self.tiles.roomy and root != self.seat.root
        self.seat.select_class(root)
        if self._official and not stays:
            self.seat.show("alerts", Subject("post", root))

    def refresh(self) -> None:
        rows = self.seat.read(posts)
        self.tiles.show_rows(rows, self.seat.now, self.seat.root)
        row = next((each for each in rows if each.root == self.seat.root), None)
        self._bar.setVisible(bool(row and self._official and not self.tiles.roomy))
        self.detail.say(row.story if row else "No class is listed.")
        if row:
            self.chosen.say(f"{row.root}: {row.state}")
            self.buttons.show_row(row)
