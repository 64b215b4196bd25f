"""Every post at a glance, under whatever most needs the official."""

from functools import partial

from terminal.model.price import price_text
from terminal.model.series import terms
from terminal.views.oversight.official import AgendaItem, PostRow, agenda, posts
from widgets.parts import columns
from widgets.parts.basics import Button, Note, countdown, restyle
from widgets.parts.columns import Column
from widgets.parts.flow import Flow
from widgets.parts.frame import panel_kinds
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = {"official": ("market", 10)}


def _tone(row: PostRow) -> Tone:
    return "good" if row.state == "Open" else "bad" if row.option_class.halt else "warn"


def _stock(row: PostRow) -> str:
    stock = row.option_class.underlying
    return f"{'▲ ' if row.disorder else ''}{price_text(stock.bid)} – {price_text(stock.ask)}" if stock else ""


class AgendaStrip(Page):
    """A button for each errand, the most urgent first."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._panels = {kind.name: kind for kind in panel_kinds(seat)}
        self._errands: list[AgendaItem] = []
        self.buttons: list[Button] = []
        self._row = Flow(gap=3)
        self.body.addWidget(self._row)

    def _open(self, place: int) -> None:
        item, seat = self._errands[place], self.seat
        if item.subject in seat.day.classes:
            seat.select_class(item.subject)
        seat.select(item.subject)
        subjects = {
            "errors": seat.day.trades.by_id.get(item.subject),
            "enforcement": item.kind,
            "transfers": item.subject,
        }
        seat.show(item.panel, subjects.get(item.panel) or None)

    def _text(self, item: AgendaItem) -> str:
        if item.due is None:
            return f"{item.title} ({item.count})"
        day = self.seat.day
        subject = terms(item.subject).short if item.subject in day.books else item.subject
        more = f"+{item.count - 1}" if item.count > 1 else ""
        return " ".join(filter(None, (countdown(item.due, day.now), item.title, subject, more)))

    def refresh(self) -> None:
        if any(button.isDown() for button in self.buttons):  # a button must not change under a finger
            return
        waiting = (AgendaItem(kind.title, name, kind.waiting(self.seat)) for name, kind in self._panels.items())
        self._errands = [each for each in agenda(self.seat.day, waiting) if each.panel in self._panels]
        while len(self.buttons) < len(self._errands):
            self.buttons.append(Button("", partial(self._open, len(self.buttons))))
            self._row.put(self.buttons[-1])
        for button, item in zip(self.buttons, self._errands, strict=False):
            button.say(("▲ " if item.pressing else "") + self._text(item), "bad" if item.pressing else "accent")
            restyle(button, "primary", item.pressing)
        for place, button in enumerate(self.buttons):
            button.setVisible(place < len(self._errands))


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
                columns.count("Crowd", lambda row: len(row.present), tone=lambda row: "warn" if row.cover else "plain"),
            ],
            lambda row: row.option_class.root,
            empty="No class is listed.",
        )
        self.detail = Note(tone="dim")
        self.grid.picked.connect(lambda row: seat.select_class(row.option_class.root))
        self.grid.activated.connect(lambda: seat.show("controls"))
        self.agenda = AgendaStrip(seat)
        self.body.addWidget(self.agenda)
        self.agenda.setVisible(seat.role == "official")
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(self.detail)

    def refresh(self) -> None:
        self.grid.set_rows(posts(self.seat.day))
        self.grid.choose(self.seat.root)
        if row := self.grid.current:
            self.detail.say(
                f"At the {row.option_class.root} post: {', '.join(row.present) or 'nobody'}."
                + (f" {row.cover}." if row.cover else "")
                + (f" Now {row.disorder}." if row.disorder else "")
            )
