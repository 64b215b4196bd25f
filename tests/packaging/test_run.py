import re
import runpy
import struct
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

PACKAGING = Path(__file__).parents[2] / "packaging"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="displays and system packages are Linux matters")


class Calls(list):
    """Stands in for the programs that the launcher starts. One whose line holds `failing` fails."""

    failing = None

    def __call__(self, line, **options):
        self.append(line)
        if "--clear" in line:
            Path(line[-1], "bin").mkdir(parents=True, exist_ok=True)
            Path(line[-1], "bin/python").touch()
        return int(self.failing in line)


@pytest.fixture
def calls(monkeypatch):
    monkeypatch.setattr(subprocess, "call", recorded := Calls())
    return recorded


@pytest.fixture
def run(monkeypatch, tmp_path, calls):
    monkeypatch.syspath_prepend(PACKAGING)
    module = import_module("run")
    for name in ("pyproject.toml", "lock", "extras"):
        (tmp_path / name).write_text("one")
    monkeypatch.setattr(module, "ROOT", tmp_path)
    monkeypatch.setattr(module, "LOCK", tmp_path / "lock")
    monkeypatch.setattr(module, "EXTRAS_LOCK", tmp_path / "extras")
    monkeypatch.setattr(module, "VENV", tmp_path / ".venv")
    return module


def test_an_old_python_is_told_so(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9, 2))
        with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
            runpy.run_path(str(PACKAGING / "run.py"))


def test_no_display_is_one_line_before_any_install(run, calls, monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert run.main(["--role", "maker"]) == 1
    assert capsys.readouterr().err == run.display.NO_DISPLAY + "\n"
    assert calls == []


@pytest.mark.parametrize(
    ("arguments", "environ", "platform"),
    [
        (["test"], {"DISPLAY": ":0", "QT_QPA_PLATFORM": "xcb"}, "offscreen"),
        (["--screenshot", "a.png"], {}, "offscreen"),
        (["--screenshot=a.png"], {}, "offscreen"),
        (["--help"], {}, "offscreen"),
        (["--screenshot", "a.png"], {"DISPLAY": ":0"}, None),
        ([], {"WAYLAND_DISPLAY": "wayland-0"}, None),
        ([], {"QT_QPA_PLATFORM": "minimal"}, "minimal"),
    ],
)
def test_the_platform_that_is_used(run, arguments, environ, platform):
    assert run.environment(arguments, environ).get("QT_QPA_PLATFORM") == platform


def test_arguments_are_passed_on(run):
    assert run.command(["test", "-k", "book"])[1:] == ["-m", "pytest", "-n", "2", "--dist", "worksteal", "-k", "book"]
    assert run.command(["--seed", "3"]) == [str(run.VENV / "bin/floor-terminal"), "--seed", "3"]


@pytest.mark.parametrize("changed", ["lock", "pyproject.toml"])
def test_it_builds_once_and_again_after_a_change(run, calls, changed):
    run.ensure_environment()
    run.ensure_environment()
    assert len(calls) == 3
    assert "--require-hashes" in calls[1]
    assert {"--editable", "--no-deps", "--no-build-isolation"} <= set(calls[2])
    assert not [word for line in calls for word in line if "index-url" in word]
    (run.ROOT / changed).write_text("two")
    run.ensure_environment()
    assert len(calls) == 6


def test_a_build_that_stopped_half_way_is_done_again(run, calls):
    calls.failing = "--require-hashes"
    with pytest.raises(run.Stop, match="Could not install the locked packages"):
        run.ensure_environment()
    calls.failing = None
    run.ensure_environment()
    assert len(calls) == 2 + 3


@pytest.mark.parametrize(
    ("user", "programs", "failing", "installs"),
    [
        (0, {"apt-get"}, None, True),
        (1000, {"apt-get", "sudo"}, None, True),
        (1000, {"apt-get", "sudo"}, "true", False),
        (1000, {"apt-get"}, None, False),
        (0, set(), None, False),
    ],
)
def test_libraries_are_installed_or_named(run, calls, monkeypatch, user, programs, failing, installs):
    def installed():
        return any("libxcb-cursor0" in line for line in calls)

    (run.VENV / "lib/python3.11/site-packages/PySide6").mkdir(parents=True)
    calls.failing = failing
    monkeypatch.setattr(run.os, "geteuid", lambda: user)
    monkeypatch.setattr(run.shutil, "which", programs.__contains__)
    monkeypatch.setattr(run, "has_font", installed)
    monkeypatch.setattr(run.display, "missing_libraries", lambda *_: [] if installed() else ["libxcb-cursor.so.0"])
    if installs:
        run.ensure_system_libraries({"DISPLAY": ":0"})
        assert calls[-1][-2:] == ["libxcb-cursor0", "fonts-dejavu-core"]
        assert (calls[-1][:2] == ["sudo", "-n"]) == bool(user)
    else:
        with pytest.raises(run.Stop, match=r"libxcb-cursor\.so\.0.*apt-get install libxcb-cursor0$"):
            run.ensure_system_libraries({"DISPLAY": ":0"})


def test_a_python_without_venv_names_the_package(run, monkeypatch):
    monkeypatch.setattr(run.importlib.util, "find_spec", lambda name: None)
    monkeypatch.setattr(run.shutil, "which", lambda name: None)
    with pytest.raises(run.Stop, match=r"apt-get install python3\.\d+-venv"):
        run.ensure_environment()


def test_the_locks_name_no_host_and_agree():
    plain, extras = ((PACKAGING / name).read_text() for name in ("requirements.lock", "extras.lock"))
    assert "://" not in plain + extras
    assert set(re.findall(r"\S+==\S+", plain)) < set(re.findall(r"\S+==\S+", extras))
    assert "quickfix" not in plain


@pytest.mark.parametrize(
    ("arguments", "needed"),
    [([], False), (["--role", "test"], False), (["test"], True), (["--live=v.toml"], True), (["--join", "x"], True)],
)
def test_only_some_starts_need_the_extras(run, arguments, needed):
    assert run.needs_extras(arguments) == needed


def test_extras_that_fail_to_install_leave_a_plain_start_working(run, calls):
    calls.failing = str(run.EXTRAS_LOCK)
    with pytest.raises(run.Stop, match="Could not install the extras"):
        run.ensure_environment(extras=True)
    run.ensure_environment()
    assert len(calls) == 4
    calls.failing = None
    run.ensure_environment(extras=True)
    run.ensure_environment(extras=True)
    assert len(calls) == 5


def test_the_install_check_refuses_a_missing_or_blank_picture(run, tmp_path):
    check, picture = import_module("check_install"), tmp_path / "a.png"
    with pytest.raises(run.Stop, match="no PNG"):
        check.check_picture(picture)
    picture.write_bytes(check.PNG_SIGNATURE + bytes(8) + struct.pack(">II", 1600, 900))
    with pytest.raises(run.Stop, match="blank: 1600x900"):
        check.check_picture(picture)
