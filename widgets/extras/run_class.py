"""File > Run a class: from a class list to a running floor, with this window as the instructor's."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication, QProcess
from PySide6.QtWidgets import QDialog, QVBoxLayout

from terminal.model.members import Role
from terminal.network import NetworkError, require_extra
from terminal.network.addresses import Address, parse_address
from widgets.modes.join import sign_in
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Label, Note, across
from widgets.parts.choices import Check, Choice
from widgets.parts.fields import TextField
from widgets.parts.files import open_file
from widgets.parts.flow import Flow
from widgets.window import Window

if TYPE_CHECKING:
    from terminal.network.classes import PreparedClass

_STOP_MS = 15_000


class HostProcess(QProcess):
    """`floorctl host`. It outlives the window that started it, and stops with the application."""

    def __init__(self, data_dir: Path, listen: Address, *, new: bool) -> None:
        application = QCoreApplication.instance()
        assert application
        super().__init__(application)
        self.said = ""
        self.listen = listen
        self.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self.readyRead.connect(self._read)
        application.aboutToQuit.connect(self.stop)
        flags = ["--data-dir", str(data_dir), "--listen", str(listen), *["--new"] * new]
        self.start(sys.executable, ["-m", "terminal.cli", "host", *flags])

    def _read(self) -> None:
        self.said = (self.said + bytes(self.readAll().data()).decode(errors="replace"))[-10_000:]

    def stop(self) -> None:
        if self.state() != QProcess.ProcessState.NotRunning:
            self.terminate()
            if not self.waitForFinished(_STOP_MS):
                self.kill()
                self.waitForFinished()


def running_host() -> HostProcess | None:
    application = QCoreApplication.instance()
    hosts = application.findChildren(HostProcess) if application else []
    return next((each for each in hosts if each.state() != QProcess.ProcessState.NotRunning), None)


def _prepare(data_dir: Path, class_list: Path, address: Address, role: Role) -> "PreparedClass":
    require_extra()
    from terminal.network.classes import join_folder, prepare_class
    from terminal.network.site import Site

    return prepare_class(Site(data_dir / "site"), class_list, address, join_folder(class_list), role)


class ClassWindow(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Run a class")
        self._window = window
        self.file = TextField("class.xlsx", 28)
        patterns = "Class lists (*.csv *.tsv *.txt *.xlsx)"
        self.choose = Button("Choose…", lambda: open_file(self, "Class list", patterns, self._chosen))
        self.address = TextField("teach.example.com", 28)
        self.role: Choice[Role] = Choice({"broker": "Brokers", "maker": "Makers"})
        self.new = Check("Start a new floor. The marks are kept.")
        self.outcome = Note()
        self.start = Button("Start the class", self._start, primary=True)
        self.join = Button("Go to the floor", self._join, primary=True)
        body = QVBoxLayout(self)
        for title, field, row in (
            ("The class list", self.file, across(self.file, self.choose, stretch=self.file)),
            ("This machine's name or address. Leave it blank to try it on this machine alone", self.address, None),
            ("Where the list gives no role, trainees start as", self.role, None),
        ):
            field.editor.setAccessibleName(title)
            field.entered.connect(self.start.click)
            body.addWidget(Label(title, "dim"))
            body.addWidget(row or field)
        for widget in (self.new, self.outcome, Flow(self.start, self.join, Button("Close", self.close))):
            body.addWidget(widget)
        self.join.hide()

    def _chosen(self, path: Path) -> None:
        self.file.line.setText(str(path))

    def _failed(self, cause: str) -> None:
        self.start.setEnabled(True)
        self.outcome.say(f"✕ {cause}", "bad")

    def _start(self) -> None:
        try:
            if not self.file.text():
                raise NetworkError("Choose the class list")
            address = parse_address(self.address.text() or "localhost")
        except NetworkError as error:
            self._failed(str(error))
            return
        self.start.setEnabled(False)
        self.outcome.say("Making the join files, and opening the floor…", "dim")
        work = partial(_prepare, self._window.seat.data_dir, Path(self.file.text()), address, self.role.value())
        in_background(self, work, partial(self._host, address), self._failed)

    def _host(self, address: Address, prepared: "PreparedClass") -> None:
        from terminal.network.classes import listen_for

        self._prepared = prepared
        host = running_host()
        if host and host.listen == listen_for(address) and not self.new.value():  # it takes late arrivals in
            self._ready()
            return
        if host:
            host.stop()
        self._process = HostProcess(self._window.seat.data_dir, listen_for(address), new=self.new.value())
        self._process.readyRead.connect(self._heard)
        self._process.finished.connect(self._ended)

    def _heard(self) -> None:
        if "Hosting at" in self._process.said:
            self._process.readyRead.disconnect(self._heard)
            self._ready()

    def _ended(self) -> None:
        self.join.hide()
        self.start.show()
        self._failed(self._process.said.strip().rpartition("\n")[2].removeprefix("floorctl: ") or "The host stopped")

    def _ready(self) -> None:
        files = list(self._prepared.files)
        lines = [
            f"✓ The floor is running, for as long as this terminal is open. Hand each of the {len(files)} their own "
            f"file from {files[0].parent}",
            *(f"Skipped {line}" for line in self._prepared.skipped[:5]),
        ]
        self.outcome.say("\n".join(lines), "good")
        self.start.hide()
        self.join.show()
        self.join.setFocus()

    def _join(self) -> None:
        self.hide()
        self._window.moving.emit(partial(sign_in, "", self._prepared.instructor, data_dir=self._window.seat.data_dir))


def install(window: Window) -> None:
    if window.seat.link.can.leave and not window.seat.link.can.grade:
        window.add_action(
            "File", "&Run a class…", lambda: (window.findChild(ClassWindow) or ClassWindow(window)).show()
        )
