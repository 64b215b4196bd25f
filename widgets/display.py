"""Says why the window cannot open, before Qt aborts with a message that names the wrong library.

Only the standard library is used: the launcher runs this before anything is installed.
"""

import ctypes
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

NO_DISPLAY = "There is no display: run this on a desktop, or save a picture with --screenshot FILE.png."

# What Qt's X11, Wayland and offscreen platforms link to, with the Debian package of each.
PACKAGES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxcb.so.1": "libxcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libz.so.1": "zlib1g",
    "libzstd.so.1": "libzstd1",
}


def problem() -> str | None:
    """One line on what stops the window from opening, or None. Set QT_QPA_PLATFORM first if it is to be offscreen."""
    if sys.platform != "linux":
        return None
    choices = platforms(os.environ)
    if not choices:
        return NO_DISPLAY
    spec = importlib.util.find_spec("PySide6")
    if spec and spec.origin and (missing := missing_libraries(Path(spec.origin).parent, choices)):
        return missing_text(missing)
    if choices == ["xcb"] and not _x_server_answers():
        return f"The display {os.environ.get('DISPLAY', '')!r} cannot be opened: check DISPLAY and XAUTHORITY."
    return None


def platforms(environ: Mapping[str, str]) -> list[str]:
    """The platform plugins that Qt will try on Linux, in order. None means that there is no display."""
    if chosen := environ.get("QT_QPA_PLATFORM"):
        return [choice.partition(":")[0].lower() for choice in chosen.split(";")]
    return [name for name, variable in (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY")) if environ.get(variable)]


def missing_libraries(pyside: Path, choices: Sequence[str]) -> list[str]:
    """Nothing if any of the platforms can load, else what the last one lacks."""
    missing: list[str] = []
    for name in choices:
        plugins = sorted((pyside / "Qt/plugins/platforms").glob(f"libq{name}*.so"))
        missing = _unresolved([*plugins[:1], pyside / "Qt/lib/libQt6Widgets.so.6"])
        if not missing:
            break
    return missing


def debian_packages(libraries: Sequence[str]) -> list[str]:
    return sorted({PACKAGES[library] for library in libraries if library in PACKAGES})


def missing_text(libraries: Sequence[str]) -> str:
    packages = debian_packages(libraries)
    fix = f" On Debian or Ubuntu: sudo apt-get install {' '.join(packages)}" if packages else ""
    return f"Qt needs system libraries that are missing: {', '.join(libraries)}.{fix}"


def _unresolved(files: Sequence[Path]) -> list[str]:
    if not shutil.which("ldd"):
        return []
    listing = subprocess.run(["ldd", *files], capture_output=True, text=True, errors="replace", check=False).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def _x_server_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # it cannot be asked, so Qt gets to try
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client leaves, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)
