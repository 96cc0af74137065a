"""Paths as users write them."""

import os
from pathlib import Path


def user_path(path: str | os.PathLike[str]) -> Path:
    """Take ~ for the home folder. Unlike pathlib, leave a name such as ~old.csv as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
