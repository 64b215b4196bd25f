"""The rule browser: each rule in our own words, with its value, an example and its basis; and the glossary."""

from terminal.model.base import Basis
from terminal.model.price import price_text
from terminal.training.glossary import is_term
from terminal.training.rule_examples import example
from terminal.views.rules import RuleRow, edition_text, look_up, rule_order, value_sentence
from widgets.panels.glossary import GlossaryPage, PrimerPage
from widgets.parts.basics import Label, down
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.grid import Grid
from widgets.parts.panel import Panel
from widgets.seat import Seat

_MEANINGS: dict[Basis, str] = {
    "notice": "stated in a Pacific Exchange rule notice",
    "public": "from another exchange's rules or an SEC filing, not from the notices",
    "assumed": "our own choice, or your rulebook file's; it is not the rule's text",
}


def _explained(row: RuleRow, example: str) -> str:
    clause = row.clause
    lines = [f"{clause.says} {value_sentence(row)}".strip(), example and f"Example: {example}"]
    if len({(band.rule, band.basis) for band in clause.bands}) > 1:
        lines.append("By row: " + "; ".join(f"{price_text(band.amount)} {band.basis}" for band in clause.bands))
    lines.append(f"Basis: {clause.basis}, {_MEANINGS[clause.basis]}. In a rulebook file it is {row.code}.")
    return "\n".join(filter(None, lines))


class RulesPanel(Panel):
    name, title = "rules", "Rules"

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.query = TextField("A rule's number, or any words")
        self.query.editor.setAccessibleName("Search the rules")
        self.grid: Grid[RuleRow] = Grid(
            "Rules in force",
            [
                Column("Rule", lambda row: (rule_order(row.clause.rule), row.clause.rule), lambda pair: pair[1]),
                Column(
                    "Basis",
                    lambda row: row.clause.basis,
                    tone=lambda row: "warn" if row.clause.basis == "assumed" else "plain",
                ),
                Column("In force", lambda row: "table" if row.clause.bands else row.value),
                Column("Our summary", lambda row: row.clause.says, stretch=True),
            ],
            lambda row: row.code,
            empty="No rule holds all of those words.",
            least_rows=4,
        )
        self.grid.cites = False
        self.detail = Label()
        self.query.edited.connect(self._search)
        self.grid.picked.connect(self._explain)
        self.glossary, self.primer = GlossaryPage(seat), PrimerPage(seat)
        self._rules = down(self.query, self.grid, self.detail, Label(seat.read(edition_text), "dim"))
        self.tabs = self.add_tabs({"Rules": self._rules, "Glossary": self.glossary, "Primer": self.primer})
        self._search()

    def take(self, subject: object) -> None:
        """Citations or terms, separated by commas; or the name of a page."""
        text = str(subject)
        if text == "primer":
            self.tabs.setCurrentWidget(self.primer)
        elif text == "glossary" or is_term(text.split(",")[0]):
            self.tabs.setCurrentWidget(self.glossary)
            self.glossary.query.line.setText("" if text == "glossary" else text)
        else:
            self.tabs.setCurrentWidget(self._rules)
            self.query.line.setText(text)

    def _search(self) -> None:
        rows = self.seat.read(look_up, self.query.text())
        self.grid.set_rows(rows)
        self.grid.choose(rows[0].code if rows else None)
        self._explain()

    def _explain(self) -> None:
        row = self.grid.current
        self.detail.say(_explained(row, self.seat.read(example, row.code)) if row else "")
