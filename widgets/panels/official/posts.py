"""Every post at a glance."""

from terminal.model.price import price_text
from terminal.views.official import PostRow, posts
from widgets.parts import columns
from widgets.parts.basics import Note, countdown
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = {"official": ("market", 10)}


def _tone(row: PostRow) -> Tone:
    return "good" if row.state == "Open" else "bad" if row.option_class.halt else "warn"


def _stock(row: PostRow) -> str:
    stock = row.option_class.underlying
    return f"{'▲ ' if row.disorder else ''}{price_text(stock.bid)} – {price_text(stock.ask)}" if stock else ""


class PostsPanel(Panel):
    name, title, homes = "posts", "Posts", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[PostRow] = Grid(
            "Posts",
            [
                columns.count("Post", lambda row: row.option_class.listing.post),
                Column("Class", lambda row: row.option_class.root),
                Column("State", lambda row: row.state, tone=_tone),
                Column(
                    "Review", lambda row: countdown(row.review_due, seat.day.now), numeric=True, tone=lambda _: "warn"
                ),
                Column("Underlying", _stock, numeric=True, tone=lambda row: "warn" if row.disorder else "plain"),
                columns.count("Alerts", lambda row: row.alerts or None, tone=lambda _: "warn"),
                columns.count("Reliefs", lambda row: len(row.option_class.reliefs) or None),
                columns.count("SizeQuotes", lambda row: row.sizequotes or None),
                columns.count("Volume", lambda row: row.volume),
                columns.count("Crowd", lambda row: len(row.present)),
            ],
            lambda row: row.option_class.root,
            empty="No class is listed.",
        )
        self.detail = Note(tone="dim")
        self.grid.picked.connect(lambda row: seat.select_class(row.option_class.root))
        self.grid.activated.connect(lambda: seat.show("controls"))
        self.body.addWidget(self.grid)
        self.body.addWidget(self.detail)

    def refresh(self) -> None:
        self.grid.set_rows(posts(self.seat.day))
        self.grid.choose(self.seat.root)
        if row := self.grid.current:
            self.detail.say(
                f"At the {row.option_class.root} post: {', '.join(row.present) or 'nobody'}."
                + (f" Now {row.disorder}." if row.disorder else "")
            )
