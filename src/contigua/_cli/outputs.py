"""A command's files: checked before the work, and written after."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from contigua._base.errors import InputError
from contigua._base.wording import listing
from contigua._files.writing.destinations import check_destinations, require_format

Writers = dict[Path, Callable[[Path], object]]
# What one flag names, the extensions that it takes, and what messages call it.
_Output = tuple[list[Path] | Path | None, Collection[str], str]


def checked_paths(outputs: Iterable[_Output], inputs: list[Path], overwrite: bool) -> list[Path]:
    paths = []
    for named, formats, what in outputs:
        for path in [named] if isinstance(named, Path) else named or []:
            require_format(path, formats, what)
            paths.append(path)
    check_destinations(paths, inputs=inputs, overwrite=overwrite)
    return paths


def write_each(writers: Writers) -> None:
    """Write every file that can be written, and only then report those that could not."""
    written, failures = [], []
    for path, write in writers.items():
        try:
            write(path)
            written.append(path)
        except InputError as error:
            failures.append(str(error))
    if failures:
        others = f" The other files were written: {listing(written, 20)}." if written else ""
        raise InputError(" ".join(failures) + others)
