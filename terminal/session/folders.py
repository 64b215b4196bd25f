"""Where a user's journals and layouts are kept."""

from pathlib import Path

import platformdirs


def default_data_dir() -> Path:
    return platformdirs.user_data_path("floor-terminal", appauthor=False)
