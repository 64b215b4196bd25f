# PyInstaller's recipe. packaging/build.py runs it.
import re
import shutil
import sys
import sysconfig
from importlib.metadata import distribution, packages_distributions
from pathlib import Path

from PySide6.QtGui import QImage

ROOT = Path(SPECPATH).parent
sys.path.insert(0, str(ROOT))

from terminal import __version__, notices

# Qt's plugins for screens, images and networks that the window never uses, and the libraries that only they need.
UNUSED = re.compile(
    r"translations/|/(egldeviceintegrations|generic|networkinformation|tls|xcbglintegrations)/|graphics-integration"
    r"|q(eglfs|linuxfb|minimal|minimalegl|vkkhrdisplay|vnc|gtk3|gif|jpeg|pdf|tga|tiff|wbmp|webp)\.|EglFs|EglFS|Qt6Network"
)

# Desks, views and panels are found at run time, so no import statement leads to them.
ours = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("terminal", "widgets", "resources")
    for path in sorted((ROOT / package).rglob("*.py"))
]
data = [
    (str(path), str(path.parent.relative_to(ROOT)))
    for package in ("terminal", "widgets", "resources")
    for path in sorted((ROOT / package).rglob("*"))
    if path.is_file() and path.suffix not in (".py", ".pyc")
]
# Libraries try optional imports, which would pull the test tools in.
needed = {each.name for each in notices.needed()}
owners = packages_distributions()
tools = [name for name, makers in owners.items() if name.isidentifier() and not needed & set(makers)]
server = shutil.which("nats-server", path=sysconfig.get_path("scripts"))

found = Analysis(
    [str(ROOT / "packaging" / "entry.py")],
    pathex=[str(ROOT)],
    hiddenimports=[*ours, "tzdata"],  # a bare system has no time zones
    datas=data,
    binaries=[(server, ".")] if server else [],
    excludes=[*tools, "tkinter", "readline", "curses", "PySide6.QtNetwork"],
)
if missing := set(ours) - {name for name, _, _ in found.pure}:
    raise SystemExit(f"These modules could not be bundled: {', '.join(sorted(missing))}")
if sys.platform == "linux":
    found.exclude_system_libraries()  # the system keeps its own up to date, OpenSSL above all
binaries, datas = (
    [entry for entry in entries if not UNUSED.search(Path(entry[0]).as_posix())] for entries in (found.binaries, found.datas)
)

# PyInstaller is among them: its loader and hooks are part of each program.
sources = {str(Path(source).resolve()) for _, source, _ in (*found.scripts, *found.pure, *binaries, *datas)}
bundled = [
    each
    for each in map(distribution, sorted({maker for makers in owners.values() for maker in makers} | needed))
    if each.name != notices.PRODUCT and any(str(Path(file.locate()).resolve()) in sources for file in each.files or ())
]
written = Path(workpath, notices.BUNDLED.name)
written.write_text(notices.compose(bundled), "utf-8")
datas.append((str(notices.BUNDLED.relative_to(ROOT)), str(written), "DATA"))

icon = None
if suffix := {"win32": "ico", "darwin": "icns"}.get(sys.platform):
    icon = str(Path(workpath, f"icon.{suffix}"))
    QImage(str(ROOT / "resources" / "icon.svg")).save(icon)

modules = PYZ(found.pure)
programs = [
    EXE(modules, found.scripts, exclude_binaries=True, name=name, console=name == "floorctl", icon=icon, upx=False)
    for name in ("floor-terminal", "floorctl")
]
folder = COLLECT(*programs, binaries, datas, name="floor-terminal", upx=False)
shutil.copy(written, folder.name)
shutil.copy(ROOT / "LICENSE", folder.name)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Floor Terminal.app",
        icon=icon,
        version=__version__,
        info_plist={"CFBundleExecutable": "floor-terminal", "LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
