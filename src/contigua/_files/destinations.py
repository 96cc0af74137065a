"""Where output may go, and writing it so that a failure leaves the old file whole."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from contigua._base.errors import InputError
from contigua._base.wording import listing
from contigua._files.shapefile import parts_of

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
    """The files that exist under this name: for a shapefile, all its parts."""
    if path.suffix.lower() == ".shp":
        return list(parts_of(path).values())
    return [path] if path.exists() else []


def check_destinations(
    paths: Iterable[Path], *, inputs: Iterable[Path] = (), overwrite: bool
) -> None:
    """Refuse, before any work, what could not or should not be written."""
    protected = [file for path in inputs for file in files_of(path)]
    seen = set()
    for path in paths:
        if path.resolve() in seen:
            raise InputError(f"{path} is named for two outputs. Give each its own file.")
        seen.add(path.resolve())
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
                "--overwrite (overwrite=True)."
            )
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(
                f"Cannot write {path}: {folder} is not a writable folder. Choose another."
            )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft to write; it and its companions take their places if the block succeeds."""
    path = path.resolve()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(
            prefix=".contigua-", dir=path.parent, ignore_cleanup_errors=True
        ) as folder:
            yield Path(folder, path.stem + path.suffix.lower())
            stale = set(files_of(path))
            for draft in Path(folder).iterdir():
                final = path if draft.suffix == path.suffix.lower() else path.with_name(draft.name)
                draft.replace(final)
                stale = {old for old in stale if not old.samefile(final)}
            for old in stale:  # an old .prj or spatial index would misdescribe the new shapes
                old.unlink()
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Close any program that has it "
            "open, or choose another place."
        ) from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
