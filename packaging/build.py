"""Builds dist/floor-terminal/, which runs without Python, and on Debian or Ubuntu a .deb of it."""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import deb
from check_install import call, check_picture
from run import EXTRAS_LOCK, LOCK, ROOT, Stop, apt_install, attempt, once, say, tool

from terminal import __version__
from widgets import display

BUILD_LOCK = ROOT / "packaging" / "build.lock"
WORK, DIST = ROOT / "build", ROOT / "dist"
VENV, BUNDLE = WORK / "venv", DIST / "floor-terminal"


def claim() -> None:
    """Two builds would clear each other's folders. The lock lasts as long as the process."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(os.open(BUILD_LOCK, os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Stop("Another build is running in this checkout.") from None


def ensure_tools(locks: list[Path]) -> None:
    def make() -> None:
        say(f"Building the tools' environment in {VENV}.")
        python = getattr(sys, "_base_executable", sys.executable)
        attempt("create the environment", [python, "-m", "venv", "--clear", str(VENV)])
        install = [tool("python", VENV), "-I", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        for lock in locks:
            attempt(f"install {lock.name}", [*install, "--no-compile", "--require-hashes", "-r", str(lock)])

    wanted = hashlib.sha256(b"".join(lock.read_bytes() for lock in locks) + bytes(ROOT)).hexdigest()
    once(VENV / "built-from", wanted, make)


def ensure_system_packages() -> None:
    """Depends is worked out from the libraries on this machine, so they must all be here."""
    pyside = next(VENV.glob("lib/python*/site-packages/PySide6"))
    libraries = [name for each in ("xcb", "wayland") for name in display.missing_libraries(pyside, [each])]
    missing = display.debian_packages(libraries) + ([] if shutil.which("dpkg-shlibdeps") else ["dpkg-dev"])
    if missing and not apt_install(missing):
        raise Stop(f"The build needs system packages: sudo apt-get install {' '.join(missing)}")


def check(bundle: Path) -> None:
    """Away from the checkout. Between them, the two programs import every command, desk, view and panel."""
    ending = ".exe" if sys.platform == "win32" else ""
    os.environ["PYTHONTZPATH"] = ""  # as on a system with no time zones of its own
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        call(bundle / f"floorctl{ending}", "--help", cwd=folder)
        call(bundle / f"floor-terminal{ending}", "--data-dir", "data", "--screenshot", "window.png", cwd=folder)
        check_picture(folder / "window.png")
        if (log := folder / "data" / "terminal.log").exists():
            raise Stop(f"The bundle's window logged a fault:\n{log.read_text('utf-8')}")


def main() -> int:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--no-extras", action="store_true", help="leave out live mode and shared floors")
    args = flags.parse_args()
    debian = sys.platform == "linux" and os.path.exists("/etc/debian_version")
    try:
        claim()
        ensure_tools([LOCK if args.no_extras else EXTRAS_LOCK, BUILD_LOCK])
        if debian:
            ensure_system_packages()
        say("Bundling. This takes a few minutes.")
        places = ["--workpath", str(WORK), "--distpath", str(DIST), str(ROOT / "packaging" / "bundle.spec")]
        attempt("make the bundle", [tool("pyinstaller", VENV), "--noconfirm", "--log-level=WARN", *places])
        check(BUNDLE)
        print(BUNDLE, flush=True)
        if debian:
            print(deb.build(BUNDLE, __version__, WORK / "deb", DIST))
    except (Stop, OSError, subprocess.SubprocessError) as error:
        say(str(error))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
