"""What the window remembers between runs. A damaged file is set aside, never overwritten."""

from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec import Struct

from terminal.formats.writing import write_whole
from terminal.values.assumptions import Assumptions
from terminal.views.book.quote_sheet import SheetSettings
from terminal.views.broker.limits import PersonalLimits


class Settings(Struct):
    format: int = 1
    role: str = "broker"
    theme: str = "dark"
    zoom: float = 0  # 0 chooses by the screen
    muted: bool = False
    columns: dict[str, set[str]] = {}
    geometry: bytes = b""
    workspaces: dict[str, bytes] = {}  # by role
    values: Assumptions = msgspec.field(default_factory=Assumptions)
    limits: dict[str, PersonalLimits] = {}  # by member
    sheets: dict[str, SheetSettings] = {}  # by class


def _with_chain_columns(settings: Settings) -> Settings:
    """The first release hid Last and Volume until they were chosen. They show now, and must not be hidden for it."""
    if (chosen := settings.columns.pop("Option chain", None)) is not None:
        settings.columns["Chain"] = {label for label in chosen if not label.endswith(("Last", "Volume"))}
    return settings


def load_settings(data_dir: Path) -> tuple[Settings, str]:
    """The settings, and what the user should be told about them."""
    path = data_dir / "settings.json"
    try:
        return _with_chain_columns(msgspec.json.decode(path.read_bytes(), type=Settings)), ""
    except FileNotFoundError:
        return Settings(), ""
    except (OSError, msgspec.DecodeError, RecursionError) as error:
        aside = next(
            each for number in range(1, 10_000) if not (each := data_dir / f"settings.damaged-{number}").exists()
        )
        with suppress(OSError):
            path.rename(aside)
        return (
            Settings(),
            f"The saved layout could not be read ({error}), so this is the standard one, with the default limits. "
            f"It is kept as {aside.name}.",
        )


def save_settings(data_dir: Path, settings: Settings) -> None:
    data_dir.mkdir(parents=True, exist_ok=True)
    write_whole(data_dir / "settings.json", msgspec.json.format(msgspec.json.encode(settings)))
