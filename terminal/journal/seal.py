"""Files that only this user's program can have written. The key stays in the user's cache folder.

They make a start quicker, and losing one loses nothing. One that came with someone else's journal is never read.
"""

import hmac
import os
import secrets
from pathlib import Path

import platformdirs

_SIZE = 32  # bytes, of the key and of a seal


def key_file() -> Path:
    return platformdirs.user_cache_path("floor-terminal", appauthor=False) / "snapshot.key"


def _key() -> bytes:
    path = key_file()
    if not path.exists() or path.stat().st_size != _SIZE:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        path.write_bytes(secrets.token_bytes(_SIZE))
    return path.read_bytes()


def _seal(purpose: str, body: bytes) -> bytes:
    seal = hmac.new(_key(), f"{purpose}\0".encode(), "sha256")
    seal.update(body)
    return seal.digest()


def write_sealed(path: Path, purpose: str, body: bytes) -> None:
    """Raises OSError. It is not synced: a torn file fails its seal."""
    draft = path.with_name(f"{path.name}.draft")
    try:
        draft.unlink(missing_ok=True)  # never write through a link that came with the folder
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(_seal(purpose, body))
            file.write(body)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_sealed(path: Path, purpose: str) -> bytes | None:
    try:
        with path.open("rb") as file:
            seal = file.read(_SIZE)
            body = file.read()
        return body if hmac.compare_digest(seal, _seal(purpose, body)) else None
    except OSError:
        return None
