"""Checks that a wheel, and an install from a git URL, each open the window away from the checkout.

Dependencies come from pyproject.toml and not from the lock, as they do for a user.
"""

import os
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from run import ROOT, Stop, say, tool

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
SMALLEST = (640, 400)
# A window of one flat colour compresses to less than this.
FEWEST_BYTES = 20_000


def call(*line: str | Path, cwd: Path) -> None:
    # Nothing of the checkout, or of a git hook that called us, may leak in.
    leaks = ("PYTHONPATH", "GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE")
    environ = {name: value for name, value in os.environ.items() if name not in leaks}
    environ |= {"QT_QPA_PLATFORM": "offscreen", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    subprocess.run(line, cwd=cwd, env=environ, check=True, timeout=900, stdout=subprocess.DEVNULL)


def check_picture(path: Path) -> None:
    data = path.read_bytes() if path.is_file() else b""
    if not data.startswith(PNG_SIGNATURE) or len(data) < 24:
        raise Stop(f"The window saved no PNG at {path}.")
    width, height = struct.unpack(">II", data[16:24])
    if width < SMALLEST[0] or height < SMALLEST[1] or len(data) < FEWEST_BYTES:
        raise Stop(f"The picture is too small or blank: {width}x{height}, {len(data)} bytes.")


def wheel(python: str, folder: Path) -> str:
    call(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT, cwd=folder)
    return str(next(folder.glob("*.whl")))


def git_url(python: str, folder: Path) -> str:
    """A repository of the files as they are now, so that work not yet committed is checked too."""
    repository = folder / "floor-terminal.git"
    call("git", "init", "--quiet", "--bare", "--initial-branch=main", repository, cwd=folder)
    git = ("git", f"--git-dir={repository}", f"--work-tree={ROOT}", "-c", "user.name=check", "-c", "user.email=")
    call(*git, "add", "--all", cwd=ROOT)
    call(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot", cwd=ROOT)
    return f"git+{repository.as_uri()}"


def main() -> int:
    try:
        for source in (wheel, git_url):
            with tempfile.TemporaryDirectory() as name:
                folder, venv = Path(name), Path(name, "venv")
                call(sys.executable, "-m", "venv", venv, cwd=folder)
                python = tool("python", venv)
                call(python, "-m", "pip", "install", "--quiet", "--no-compile", source(python, folder), cwd=folder)
                call(tool("floorctl", venv), "--help", cwd=folder)
                flags = ("--data-dir", str(folder / "data"), "--screenshot", "window.png", "--after", "2")
                call(tool("floor-terminal", venv), *flags, cwd=folder)
                check_picture(folder / "window.png")
                say(f"Installed from a {source.__name__.replace('_url', ' URL')}: the window opens.")
    except (Stop, OSError, subprocess.SubprocessError) as error:
        say(str(error))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
