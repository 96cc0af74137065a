"""Writing under another name first, so that a failure leaves the old files whole."""

import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from contigua._base.errors import InputError
from contigua._files.layers.shapefile import parts_of

_JOURNALS = ("-wal", "-shm", "-journal")
# Python gives a private folder on Windows rights that its files would keep when they move out.
_FOLDER_MODE = 0o777 if sys.platform == "win32" else 0o700


@contextmanager
def failing_clearly(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Close any program that has it "
            "open, or choose another place."
        ) from None


@contextmanager
def hidden_folder(parent: Path) -> Iterator[Path]:
    folder = parent / f".contigua-{uuid.uuid4().hex[:12]}"
    folder.mkdir(_FOLDER_MODE)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """Yield a name for a draft, on the disk of `path`. The draft is removed afterwards."""
    with failing_clearly(path):
        parent = path.resolve().parent
        parent.mkdir(parents=True, exist_ok=True)
        with hidden_folder(parent) as folder:
            yield folder / f"draft{path.suffix.lower()}"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft to write; it and its companions take their places if the block succeeds."""
    with drafting(path) as draft:
        yield draft
        path = path.resolve()
        old = parts_of(path) if draft.suffix == ".shp" else {}
        moves = {
            part: path if part == draft else old.get(part.suffix, path.with_suffix(part.suffix))
            for part in sorted(draft.parent.iterdir())
        }
        usual = draft.with_name("usual")
        usual.touch()
        for part, final in moves.items():
            _settle(part, like=next(file for file in (final, path, usual) if file.exists()))
        # An old .prj, index or journal would be applied to the new file.
        journals = [Path(f"{path}{end}") for end in _JOURNALS if draft.suffix == ".gpkg"]
        present = filter(Path.exists, [*old.values(), *journals])
        stale = [file for file in present if file not in moves.values()]
        _swap_in(moves, [file for file in stale if not (path.exists() and file.samefile(path))])


def _settle(draft: Path, like: Path) -> None:
    """See that a draft is on the disk, with the owner and permissions of another file."""
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    model = like.stat()
    for owner in (-1, model.st_uid):  # Only the superuser may give a file away.
        with suppress(OSError, AttributeError):
            os.chown(draft, owner, model.st_gid)
    with suppress(OSError):  # Some disks have no permissions.
        shutil.copystat(like, draft)
        os.utime(draft)


def _swap_in(moves: dict[Path, Path], stale: list[Path]) -> None:
    """Make all the moves and remove the stale files; or else leave every file as it was."""
    if len(moves) == 1 and not stale:
        next(iter(moves)).replace(*moves.values())
        return
    folder = next(iter(moves.values())).parent / f".contigua-old-{uuid.uuid4().hex[:12]}"
    folder.mkdir(_FOLDER_MODE)
    done: list[Path] = []
    try:
        for file in [*filter(Path.exists, moves.values()), *stale]:
            _keep_copy(file, folder / file.name)
        for draft, final in moves.items():
            draft.replace(final)
            done.append(final)
        for file in stale:
            file.unlink()
            done.append(file)
    except BaseException:
        _put_back(done, folder)
        shutil.rmtree(folder, ignore_errors=True)
        raise
    shutil.rmtree(folder, ignore_errors=True)


def _keep_copy(file: Path, copy: Path) -> None:
    try:
        copy.hardlink_to(file)
    except OSError:
        shutil.copy2(file, copy)


def _put_back(files: list[Path], folder: Path) -> None:
    try:
        for file in files:
            kept = folder / file.name
            kept.replace(file) if kept.exists() else file.unlink()
    except OSError as error:
        raise InputError(
            f"Writing failed, and so did putting {file} back ({error.strerror}). The old files "
            f"are whole in {folder}: move them back."
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")
