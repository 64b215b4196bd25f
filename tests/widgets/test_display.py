import subprocess
import sys

import pytest

from widgets import display

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.fixture
def lacking(monkeypatch):
    """No display, and an ldd that finds everything except what is put here by platform."""
    missing = {}

    def ldd(line, **options):
        names = [name for platform, names in missing.items() if f"libq{platform}" in str(line[1]) for name in names]
        lines = ["\tlibc.so.6 => /lib/libc.so.6 (0x1)", *(f"\t{name} => not found" for name in names)]
        return subprocess.CompletedProcess(line, 0, "\n".join(lines))

    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(subprocess, "run", ldd)
    return missing


def test_no_display(lacking):
    assert display.problem() == display.NO_DISPLAY


def test_only_the_platform_in_use_must_load(lacking, monkeypatch):
    lacking["xcb"] = ["libxcb-icccm.so.4", "libxcb-cursor.so.0", "libxcb-icccm.so.4"]
    monkeypatch.setenv("DISPLAY", "no display")
    assert display.problem() == (
        "Qt needs system libraries that are missing: libxcb-cursor.so.0, libxcb-icccm.so.4. "
        "On Debian or Ubuntu: sudo apt-get install libxcb-cursor0 libxcb-icccm4"
    )
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    assert display.problem() is None
    lacking["wayland"] = ["libwayland-cursor.so.0"]
    assert "libxcb-cursor0" in display.problem()
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert display.problem() is None


def test_a_display_that_cannot_be_opened(lacking, monkeypatch):
    monkeypatch.setenv("DISPLAY", "no display")
    monkeypatch.setattr(display, "_x_server_answers", lambda: False)
    assert display.problem().startswith("The display 'no display' cannot be opened")
