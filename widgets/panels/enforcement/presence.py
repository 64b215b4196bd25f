"""Who is on the floor, who stands in for the LMM, and changes to the roster."""

from terminal.model.day.presence import Join, Leave, NameBackup, SetPresence
from terminal.model.members import ROLE_TITLES, Member, Role
from terminal.views import floor
from terminal.views.day.presence import CoverRow, RosterRow, cover, may_name_backup, roster
from terminal.views.rules import summaries
from widgets.parts.basics import Label, countdown, heading
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat

_JOINING: dict[tuple[Role, bool], str] = {
    ("maker", False): ROLE_TITLES["maker"],
    ("maker", True): "Remote maker",
    ("broker", False): ROLE_TITLES["broker"],
    ("official", False): ROLE_TITLES["official"],
}


def _title(member: Member) -> str:
    return "LMM" if member.lead else _JOINING.get((member.role, member.remote), ROLE_TITLES[member.role])


class PresencePage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._official = seat.role == "official"
        self.grid: Grid[RosterRow] = Grid(
            "Roster",
            [
                Column("Member", lambda row: row.member.name),
                Column("Role", lambda row: _title(row.member)),
                Column("Where", lambda row: row.where, tone=lambda row: "plain" if row.member.present else "warn"),
                Column("Alert in", lambda row: countdown(row.alert_due, seat.now)),
                Column("Classes", lambda row: ", ".join(row.member.classes) or "All", stretch=True),
            ],
            lambda row: row.member.name,
            empty="Nobody is on the roster.",
        )
        self.covers: Grid[CoverRow] = Grid(
            "LMM cover",
            [
                Column("Class", lambda row: row.root),
                Column("LMM", lambda row: row.lead),
                Column(
                    "Back-up",
                    lambda row: row.backup or "None named",
                    tone=lambda row: "plain" if row.backup else "warn",
                ),
                Column(
                    "At the post as LMM",
                    lambda row: row.acting or "▲ Nobody",
                    tone=lambda row: "good" if row.acting else "bad",
                    stretch=True,
                ),
            ],
            lambda row: row.root,
            empty="No class is listed.",
            least_rows=3,
        )
        form = self.form = Form(seat)
        self.toggle = form.action("Step away", self._presence, primary=True)
        self.remove = form.action("Take off the roster", lambda: Leave(by=seat.member, who=self._member().name))
        joining = self.joining = Form(seat)
        self.name = joining.add("who", "", TextField("New member", 10), grows=True)
        self.role: Pick[tuple[Role, bool]] = joining.add("role", "", Pick(_JOINING))
        self.add = joining.action("Add", self._join, lambda _: self.name.clear(), primary=True)
        naming = self.naming = Form(seat)
        self.backup: Pick[str] = naming.add("who", "", Pick({}))
        self.name_one = naming.action(
            "Back-up in this class", lambda: self._backup(self.covers.required("a class").root)
        )
        self.name_all = naming.action("In every class", lambda: self._backup(""))
        rule = Label(seat.read(summaries, "presence.lmm"), "dim")
        self.grid.picked.connect(self.refresh)
        for widget in (form, self.grid, joining, heading("The LMM and its back-up"), self.covers, naming, rule):
            self.body.addWidget(widget, {self.grid: 2, self.covers: 1}.get(widget, 0))
        self.remove.setVisible(self._official)
        joining.setVisible(self._official)
        naming.setVisible(seat.read(may_name_backup, seat.member))

    def _member(self) -> Member:
        """An official acts on the selected member; anyone else only on itself."""
        row = self.grid.current
        return row.member if row and self._official else self.seat.read(floor.member, self.seat.member)

    def _presence(self) -> SetPresence:
        return SetPresence(by=self.seat.member, who=self._member().name, present=not self._member().present)

    def _join(self) -> Join:
        role, remote = self.role.value()
        return Join(by=self.seat.member, who=self.name.text(), role=role, remote=remote)

    def _backup(self, root: str) -> NameBackup:
        return NameBackup(by=self.seat.member, who=self.backup.value(), root=root)

    def refresh(self) -> None:
        people = self.seat.read(roster)
        self.grid.set_rows(people)
        self.covers.set_rows(self.seat.read(cover))
        makers = [row.member.name for row in people if row.may_stand_in]
        self.backup.offer({name: name for name in makers} | {"": "Nobody"})
        member = self._member()
        if member.name == self.seat.member:
            self.toggle.say("Step away" if member.present else "Come back")
        else:
            self.toggle.say(f"{member.name} is {'away' if member.present else 'back'}")
        self.remove.setEnabled(member.name != self.seat.member)
