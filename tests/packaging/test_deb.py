import shutil
import subprocess
from importlib import import_module
from pathlib import Path

import pytest


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs dpkg-dev")
def test_the_package_has_both_commands_a_menu_entry_and_depends_on_what_it_links_to(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "packaging")
    (bundle := tmp_path / "bundle").mkdir(mode=0o700)
    (bundle / "NOTICES.txt").write_text("Ours")
    for name in ("floor-terminal", "floorctl"):
        shutil.copy("/bin/true", bundle / name)
    package = import_module("deb").build(bundle, "1.2.3", tmp_path / "work", tmp_path)

    def ask(*words):
        return subprocess.check_output(["dpkg-deb", words[0], package, *words[1:]], text=True)

    assert ask("--field", "Version") == "1.2.3\n"
    assert [each.split()[0] for each in ask("--field", "Depends").split(",")] == ["libc6", "fonts-dejavu-core"]
    modes = {line.split()[5]: " ".join(line.split()[:2]) for line in ask("--contents").splitlines()}
    assert modes["./opt/floor-terminal/"] == "drwxr-xr-x root/root"
    assert modes["./opt/floor-terminal/floorctl"] == "-rwxr-xr-x root/root"
    assert modes["./usr/bin/floorctl"].startswith("l")
    assert "./usr/share/applications/floor-terminal.desktop" in modes
    assert "./usr/share/icons/hicolor/scalable/apps/floor-terminal.svg" in modes
