"""Our licence, and those of the software that comes with the product, from each package's own metadata."""

import platform
import re
import sys
import sysconfig
import tomllib
from collections.abc import Iterable
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path

import resources
from terminal import __version__

PRODUCT = "floor-terminal"
BUNDLED = resources.FOLDER / "NOTICES.txt"  # written when a bundle is built

_CHECKOUT = resources.FOLDER.parent
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_REMARKS = {
    "pyside6_essentials": (
        "Qt and Qt for Python (PySide6 and Shiboken) are copyright The Qt Company Ltd. and other contributors, and are "
        "used unchanged under the GNU Lesser General Public License, version 3, which is given below with the General "
        "Public License that it extends. They are separate shared libraries in the PySide6 and shiboken6 folders: you "
        "may replace them with your own builds, and reverse engineer the product to debug such a change. Their source "
        "is at https://download.qt.io/official_releases/. Qt includes ICU and other work by third parties, whose "
        "notices are at https://doc.qt.io/qt-6/licenses-used-in-qt.html."
    ),
    "pyinstaller": "PyInstaller's loader is used under the bootloader exception in its licence, given below.",
    "quickfix_tls": (
        "This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/). "
        "Its build includes OpenSSL, copyright The OpenSSL Project Authors, under the Apache License 2.0."
    ),
}


def notices() -> str:
    """A bundle's own, or else those of the packages that are installed for the product."""
    return BUNDLED.read_text("utf-8") if BUNDLED.exists() else compose(needed())


def _key(package: Distribution) -> str:
    return re.sub(r"[-.]", "_", package.name.lower())


def _own_requirements() -> list[str]:
    if (_CHECKOUT / "packaging" / "run.py").exists():
        project = tomllib.loads((_CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
        return [
            line for lines in (project["dependencies"], *project["optional-dependencies"].values()) for line in lines
        ]
    return distribution(PRODUCT).requires or []


def needed() -> list[Distribution]:
    """What the product and its extras require, directly or not, as far as it is installed."""
    found: dict[str, Distribution] = {}
    waiting = _own_requirements()
    while waiting:
        try:
            package = distribution(re.split(r"[^\w.-]", waiting.pop())[0])
        except PackageNotFoundError:
            continue
        if package.name not in found:
            found[package.name] = package
            waiting += [line for line in package.requires or () if "extra" not in line.partition(";")[2]]
    return list(found.values())


def _licence_name(package: Distribution) -> str:
    about = package.metadata
    classed = [line.rpartition(":: ")[2] for line in about.get_all("Classifier", []) if line.startswith("License ::")]
    stated = [line for line in about.get_all("License", []) if len(line) < 60]
    return " or ".join(about.get_all("License-Expression") or stated or classed) or "see its text below"


def _texts(package: Distribution) -> list[str]:
    files = [
        file
        for file in package.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search("/".join(file.parts[1:]))
    ]
    texts = [Path(str(file.locate())).read_text("utf-8", "replace") for file in files]
    # Some wheels come without their licence's text.
    texts += [path.read_text("utf-8") for path in sorted((resources.FOLDER / "licences" / _key(package)).glob("*"))]
    return list(dict.fromkeys(texts))


def _python_licence() -> list[str]:
    places = (Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    return [path.read_text("utf-8", "replace") for path in places if path.exists()][:1]


def _section(title: str, texts: Iterable[str]) -> str:
    return "\n\n".join([f"===== {title} =====", *(text.strip("\n") for text in texts)])


def compose(packages: Iterable[Distribution]) -> str:
    """The acknowledgments and a list first, then each licence in full."""
    listed = sorted(packages, key=_key)
    own = _CHECKOUT / "LICENSE"
    python = f"Python {platform.python_version()}"
    names = [f"{python}: PSF-2.0", *(f"{each.name} {each.version}: {_licence_name(each)}" for each in listed)]
    sections = [
        _section(
            f"Floor Terminal {__version__}", [own.read_text("utf-8")] if own.exists() else _texts(distribution(PRODUCT))
        ),
        _section(
            "Third-party software", [*(_REMARKS[key] for key in map(_key, listed) if key in _REMARKS), "\n".join(names)]
        ),
        _section(python, _python_licence()),
        *(_section(f"{each.name} {each.version}", texts) for each in listed if (texts := _texts(each))),
    ]
    return "\n\n\n".join(sections) + "\n"
