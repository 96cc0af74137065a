"""Where output may go."""

import os
from collections.abc import Callable, Collection, Iterable
from pathlib import Path, PurePath

from contigua._base.errors import InputError
from contigua._base.wording import listing
from contigua._files.layers.shapefile import parts_of
from contigua._files.scratch import file_in
from contigua._files.writing.drafts import failing_clearly, hidden_folder
from contigua._keys.matching import folded
from contigua._options.remedies import worded

PAGES = (".html", ".htm")
PICTURES = (".png", ".svg", ".pdf")


def require_format(path: Path, extensions: Collection[str], what: str) -> str:
    """Return the path's extension in lower case, if it is one of those offered."""
    if path.suffix.lower() not in extensions:
        raise InputError(
            f"Cannot write {what} as {path.name!r}. End the name with one of: "
            f"{listing(extensions, 20)}."
        )
    return path.suffix.lower()


def files_of(path: Path) -> list[Path]:
    """The files that exist under this name: all parts of a shapefile, or all in a folder."""
    if path.suffix.lower() == ".shp":
        return list(parts_of(path).values())
    if path.is_dir():
        return [file for file in path.iterdir() if file.suffix.lower() not in PAGES + PICTURES]
    return [path] if path.exists() else []


def check_destinations(
    paths: Iterable[Path], *, inputs: Iterable[Path] = (), overwrite: bool
) -> None:
    """Refuse, before any work, what could not or should not be written."""
    protected = [file for path in inputs for file in files_of(path)]
    earlier: list[Path] = []
    for path in paths:
        with failing_clearly(path):
            _check_destination(path, protected, overwrite)
            _try_name(path, earlier)
            earlier.append(path.resolve())


def _check_destination(path: Path, protected: list[Path], overwrite: bool) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    present = files_of(path)
    if any(file.samefile(source) for file in present for source in protected):
        raise InputError(
            f"{path} is an input of this run, and is never overwritten. Choose another name."
        )
    if present and not overwrite:
        raise InputError(
            f"{present[0]} exists already. Choose another name, or replace it with "
            f"{worded('overwrite', True)}."
        )
    for file in present if path.suffix.lower() != ".gpkg" else ():
        file.rename(file)  # This changes nothing, but Windows refuses it while the file is open.


def nearest_folder(path: PurePath, exists: Callable[[PurePath], bool]) -> PurePath:
    for parent in filter(exists, path.parents):
        return parent
    raise InputError(
        f"Cannot write {path}: there is no drive or share {path.anchor}. Connect it, or choose "
        "another place."
    )


def _try_name(path: Path, earlier: list[Path]) -> None:
    """Only a trial shows which names a disk takes, and which it takes for one."""
    final = path.resolve()
    folder = Path(nearest_folder(final, os.path.exists))
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {path}: {folder} is not a writable folder. Choose another.")
    with hidden_folder(folder) as trial:
        file_in(trial, final.name).touch()
        # Windows takes NUL.csv for a device, and a:b.csv for a hidden part of the file a.
        if [folded(file.name) for file in trial.iterdir()] != [folded(final.name)]:
            raise InputError(f"Cannot write {path}: the system reserves that name. Choose another.")
        if any(file_in(trial, one.name).exists() for one in earlier if one.parent == final.parent):
            raise InputError(f"{path} is named for two outputs. Give each its own file.")
