"""A screen on the whole terminal, which follows it from one floor to the next."""

from tests.screen import Screen
from widgets.application import Terminal, is_small


class Trainee(Screen):
    def __init__(self, qtbot, folder, link, size=(1366, 768), role=None):
        self.qtbot, self.folder = qtbot, folder
        self.terminal = Terminal(link, folder, role, handheld=is_small(*size))
        self.window.resize(*size)
        self.window.show()
        self._arrive()

    @property
    def window(self):
        return self.terminal.window

    @property
    def seat(self):
        return self.window.seat

    def _arrive(self):
        self.qtbot.waitExposed(self.window)
        self.window.activateWindow()
        self.settle()

    def moves(self, act):
        """Do something that takes the terminal to another floor."""
        old = self.window
        act()
        self.until(lambda: self.window is not old)
        self._arrive()
