"""Runs Floor Terminal from a checkout, in a private environment built from the lock file.

    python3 packaging/run.py [window flags]
    python3 packaging/run.py test [pytest arguments]

Old Pythons must be able to parse this file, so that they get as far as being told they are too old.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("Floor Terminal needs Python 3.11 or later, and this is Python " + sys.version.split()[0] + ".")

import hashlib
import importlib.util
import os
import shutil
import subprocess
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from widgets import display  # noqa: E402

LOCK = ROOT / "packaging" / "requirements.lock"
EXTRAS_LOCK = ROOT / "packaging" / "extras.lock"  # the same versions, with the extras `live` and `network`
VENV = ROOT / ".venv"
FONT_PACKAGE = "fonts-dejavu-core"
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


class Stop(Exception):
    """One line on why the launcher cannot go on."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def tool(name: str, venv: Path) -> str:
    return str(venv / "Scripts" / (name + ".exe") if sys.platform == "win32" else venv / "bin" / name)


def flags(arguments: Sequence[str]) -> set[str]:
    return {argument.partition("=")[0] for argument in arguments}


def needs_extras(arguments: Sequence[str]) -> bool:
    """Their wheels are not built for every machine, so a plain start does without them."""
    return "test" in arguments[:1] or bool(flags(arguments) & {"--live", "--join"})


def environment(arguments: Sequence[str], environ: Mapping[str, str]) -> dict[str, str]:
    """The variables to run with. Raises Stop where a window is wanted and there is no display."""
    offscreen = {**environ, "QT_QPA_PLATFORM": "offscreen"}
    if arguments and arguments[0] == "test":
        return offscreen
    if sys.platform != "linux" or display.platforms(environ):
        return dict(environ)
    if flags(arguments) & {"--screenshot", "--help", "-h", "--version"}:
        return offscreen
    raise Stop(display.NO_DISPLAY)


def command(arguments: Sequence[str]) -> list[str]:
    if arguments and arguments[0] == "test":
        return [tool("python", VENV), "-m", "pytest", "-n", "2", "--dist", "worksteal", *arguments[1:]]
    return [tool("floor-terminal", VENV), *arguments]


def apt_install(packages: Sequence[str]) -> bool:
    """Install Debian packages if that can be done without asking for a password."""
    if sys.platform != "linux" or not packages or not shutil.which("apt-get"):
        return False
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if sudo and (not shutil.which("sudo") or subprocess.call([*sudo, "true"], stderr=subprocess.DEVNULL)):
        return False
    say("Installing system packages: " + " ".join(packages))
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
    # One broken source fails the update, while the packages may still be there to install.
    subprocess.call([*apt, "update"], stdout=subprocess.DEVNULL)
    install = [*apt, "install", "-y", "--no-install-recommends", *packages]
    return subprocess.call(install, stdout=subprocess.DEVNULL) == 0


def fingerprint() -> str:
    """The checkout's place counts too, because an environment that was moved no longer works."""
    return hashlib.sha256(LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()


def ensure_environment(*, extras: bool = False) -> None:
    with LOCK.open("rb") as held:
        if sys.platform != "win32":
            import fcntl

            # A second launcher waits here instead of clearing a build that is under way.
            fcntl.flock(held, fcntl.LOCK_EX)
        if not Path(tool("python", VENV)).exists():
            (VENV / "built-from").unlink(missing_ok=True)
        once(VENV / "built-from", fingerprint(), build)
        if extras:
            once(VENV / "extras-from", hashlib.sha256(EXTRAS_LOCK.read_bytes()).hexdigest(), add_extras)


def once(stamp: Path, wanted: str, make: Callable[[], None]) -> None:
    if not (stamp.is_file() and stamp.read_text() == wanted):
        stamp.unlink(missing_ok=True)
        make()
        stamp.write_text(wanted)


def attempt(purpose: str, step: Sequence[str]) -> None:
    if subprocess.call(step, stdout=sys.stderr):
        raise Stop(f"Could not {purpose}: the cause is above. Run this again to retry.")


def pip(*arguments: str) -> list[str]:
    return [tool("python", VENV), "-I", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]


def build() -> None:
    package = f"python3.{sys.version_info.minor}-venv"
    if importlib.util.find_spec("ensurepip") is None and not apt_install([package]):
        raise Stop(f"Python's venv module is incomplete. On Debian or Ubuntu: sudo apt-get install {package}")
    say(f"Building the environment in {VENV}. This takes a minute or two, once.")
    # The interpreter that is running may belong to the environment about to be cleared.
    python = getattr(sys, "_base_executable", sys.executable)
    attempt("create the environment", [python, "-m", "venv", "--clear", str(VENV)])
    attempt("install the locked packages", pip("--require-hashes", "-r", str(LOCK)))
    attempt("install Floor Terminal", pip("--no-deps", "--no-build-isolation", "--editable", str(ROOT)))


def add_extras() -> None:
    say("Adding the packages for live mode and shared floors, once.")
    attempt("install the extras", pip("--require-hashes", "-r", str(EXTRAS_LOCK)))


def has_font() -> bool:
    if shutil.which("fc-list"):
        return bool(subprocess.run(["fc-list"], capture_output=True, check=False).stdout.strip())
    return any(next(Path(os.path.expanduser(folder)).rglob("*.[ot]t[fc]"), None) for folder in FONT_FOLDERS)


def ensure_system_libraries(environ: Mapping[str, str]) -> None:
    pyside = next(VENV.glob("lib/python*/site-packages/PySide6"), None)
    if sys.platform != "linux" or pyside is None:
        return
    platforms = display.platforms(environ)
    missing = display.missing_libraries(pyside, platforms)
    if apt_install(display.debian_packages(missing) + ([] if has_font() else [FONT_PACKAGE])):
        missing = display.missing_libraries(pyside, platforms)
    if not has_font():
        say(f"No font is installed, so text may not show. On Debian or Ubuntu: sudo apt-get install {FONT_PACKAGE}")
    if missing:
        raise Stop(display.missing_text(missing))


def main(arguments: Sequence[str]) -> int:
    try:
        environ = environment(arguments, os.environ)
        ensure_environment(extras=needs_extras(arguments))
        ensure_system_libraries(environ)
        if arguments and arguments[0] == "test":
            os.chdir(ROOT)
        line = command(arguments)
        if sys.platform == "win32":
            return subprocess.call(line, env=environ)
        os.execve(line[0], line, environ)
    except (Stop, OSError) as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
