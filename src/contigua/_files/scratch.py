"""Temporary folders, and names in them, that work on Windows too."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import TypeVar

_Folder = TypeVar("_Folder", bound=PurePath)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Windows cannot remove a file that a virus scanner or a cancelled read still has open."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def file_in(folder: _Folder, name: str) -> _Folder:
    """On Windows, `folder / "c:x.shp"` would be a file on the drive C."""
    return type(folder)(f"{folder}/{name}")
