"""Whether the disk under a journal is fit to keep it."""

import os
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path

LOW_SPACE = 1 << 30  # bytes: about five practice days
_MOUNTS = Path("/proc/self/mounts")
_REMOTE = re.compile(r"nfs\d?|cifs|smb\w*|afs|ceph|glusterfs|lustre|9p|davfs|fuse\.(sshfs|rclone|s3fs|gvfsd-fuse)")
_DRIVE_REMOTE = 4


def network_file_system(path: Path) -> str:
    """Its kind, or nothing for a local one. On macOS it cannot tell."""
    path = path.resolve()
    if sys.platform == "win32":
        import ctypes

        return "a network drive" if ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _DRIVE_REMOTE else ""
    kinds = {}
    with suppress(OSError):
        for line in os.fsdecode(_MOUNTS.read_bytes()).splitlines():
            _, point, kind, *_ = line.split(" ")
            kinds[Path(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), point))] = kind
    kind = next((kinds[folder] for folder in (path, *path.parents) if folder in kinds), "")
    return kind if _REMOTE.fullmatch(kind) else ""


def disk_warnings(journal: Path) -> list[str]:
    found = []
    if kind := network_file_system(journal):
        found.append(
            f"The journal is on a network file system ({kind}), where entries can be lost: "
            "keep the data folder on this machine, and back up to the network"
        )
    with suppress(OSError):
        if (free := shutil.disk_usage(journal.parent).free) < LOW_SPACE:
            found.append(
                f"The journal's disk has only {free // 10**6:,} MB free, and trading stops when it is full: "
                "make room, or archive the closed days"
            )
    return found
