"""The glossary and the primer, as pages of the rule browser."""

from terminal.training.glossary import Term, primer, search_terms
from widgets.parts.basics import Label, heading
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class GlossaryPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.query = TextField("A term, or any words")
        self.query.editor.setAccessibleName("Search the glossary")
        self.grid: Grid[Term] = Grid(
            "Glossary",
            [Column("Term", lambda row: row.name), Column("Meaning", lambda row: row.says, stretch=True)],
            lambda row: row.name,
            empty="No term holds all of those words.",
            least_rows=4,
        )
        self.detail = Label()
        self.query.edited.connect(self._search)
        self.grid.picked.connect(self._explain)
        for widget in (self.query, self.grid, self.detail):
            self.body.addWidget(widget)
        self._search()

    def _search(self) -> None:
        self.grid.set_rows(rows := search_terms(self.query.text()))
        self.grid.choose(rows[0].name if rows else None)
        self._explain()

    def _explain(self) -> None:
        self.detail.say(f"{term.name}. {term.says}" if (term := self.grid.current) else "")


class PrimerPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        for title, text in primer().items():
            self.body.addWidget(heading(title))
            self.body.addWidget(Label(text))
        self.body.addStretch()
