"""Writing a command's files."""

from collections.abc import Callable
from pathlib import Path

from contigua._base.errors import InputError
from contigua._base.wording import listing

Writers = dict[Path, Callable[[Path], object]]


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
