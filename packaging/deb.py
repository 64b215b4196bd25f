"""Wraps the bundle as a Debian package."""

import shutil
import subprocess
from pathlib import Path

from run import FONT_PACKAGE, ROOT, Stop

NAME = "floor-terminal"
_HOME = f"opt/{NAME}"
_CONTROL = """\
Package: {name}
Version: {version}
Architecture: {architecture}
Maintainer: The Floor Terminal developers
Installed-Size: {size}
Depends: {depends}
Recommends: ca-certificates
Section: misc
Priority: optional
Description: options floor terminal for the Pacific Exchange's rules
 A local book, a rules engine and a simulated crowd for floor brokers,
 market makers and officials. Includes the floorctl command.
"""


def _output(*line: str | Path, cwd: Path) -> str:
    done = subprocess.run(line, cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Stop(f"{done.stderr}{line[0]} failed: the cause is above.")
    return done.stdout.strip()


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def _is_program(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def depends(tree: Path, work: Path) -> str:
    """The packages, with their least versions, that hold what the bundle links to. A library in none is an error."""
    programs = [path for path in _files(tree) if _is_program(path)]
    (work / "debian").mkdir()
    (work / "debian" / "control").write_text(f"Source: {NAME}\n\nPackage: {NAME}\nArchitecture: any\n")
    own = sorted({f"-l{path.parent}" for path in programs if path.name.startswith("lib")})
    found = _output("dpkg-shlibdeps", "-O", "--warnings=0", *own, *programs, cwd=work)
    return f"{found.rpartition('shlibs:Depends=')[2]}, {FONT_PACKAGE}"


def build(bundle: Path, version: str, work: Path, out: Path) -> Path:
    shutil.rmtree(work, ignore_errors=True)
    tree = work / NAME
    shutil.copytree(bundle, tree / _HOME, symlinks=True)
    for source, place in (
        (ROOT / "packaging" / f"{NAME}.desktop", f"applications/{NAME}.desktop"),
        (ROOT / "resources" / "icon.svg", f"icons/hicolor/scalable/apps/{NAME}.svg"),
        (bundle / "NOTICES.txt", f"doc/{NAME}/copyright"),
        *((page, f"doc/{NAME}/{page.relative_to(ROOT)}") for page in (ROOT / "README.md", *_files(ROOT / "docs"))),
    ):
        target = tree / "usr/share" / place
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    for folder in ("usr/bin", "DEBIAN"):
        (tree / folder).mkdir()
    for program in (NAME, "floorctl"):
        (tree / "usr/bin" / program).symlink_to(f"/{_HOME}/{program}")
    architecture = _output("dpkg", "--print-architecture", cwd=work)
    size = sum(path.stat().st_size for path in _files(tree)) // 1024
    (tree / "DEBIAN" / "control").write_text(
        _CONTROL.format(name=NAME, version=version, architecture=architecture, size=size, depends=depends(tree, work))
    )
    _output("chmod", "-R", "u=rwX,go=rX", tree, cwd=work)  # whatever the builder's umask
    package = out / f"{NAME}_{version}_{architecture}.deb"
    _output("dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", tree, package, cwd=work)
    return package
