"""Calling GDAL so that it reads exactly the named file, and gives the values as they are stored."""

import re
import shutil
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from contigua._base.background import T, in_slices, wait_for
from contigua._base.notices import notify
from contigua._base.wording import counted
from contigua._files.scratch import scratch_folder

GDAL_ERRORS = (DataSourceError, DataLayerError, pyarrow.ArrowException)
_SEPARATORS = r"/\\:" if sys.platform == "win32" else "/"
# pyogrio takes other characters, such as ! and ;, for the syntax of a URI or an archive.
_ODD = re.compile(rf"[^\w .,()+=@~&'{_SEPARATORS}-]")
_LAST_STRAIGHT_TYPE = 7  # In well-known binary the codes above it are curves and surfaces.


class Features(NamedTuple):
    """A layer as GDAL gives it."""

    ids: np.ndarray
    id_name: str
    columns: pyarrow.Table
    wkb: np.ndarray | None  # None for a table without shapes
    crs: str | None


def call_gdal(label: str, work: Callable[[], T], large: bool) -> T:
    """Off the main thread Ctrl-C works, but GDAL prints its warnings itself; so only if large."""
    return wait_for(label, work) if large else work()


def is_plain(path: Path) -> bool:
    return not _ODD.search(str(path.absolute()))


@contextmanager
def plainly_named(path: Path) -> Iterator[Path]:
    """Yield a name for the file, and for its companions, that GDAL takes as it stands."""
    if is_plain(path):
        yield path.absolute()
        return
    with scratch_folder() as folder:
        for part in path.absolute().parent.iterdir():
            if part.name == path.name or part.name.startswith(f"{path.stem}."):
                link_or_copy(part, Path(folder, _ODD.sub("_", part.name)))
        yield Path(folder, _ODD.sub("_", path.name))


def link_or_copy(source: Path, alias: Path) -> None:
    try:
        alias.symlink_to(source.absolute(), source.is_dir())
    except OSError:  # Windows lets few users make links.
        (shutil.copytree if source.is_dir() else shutil.copyfile)(source, alias)


def read_features(path: Path, layer: str | None = None, **options: Any) -> Features:
    """Read a plainly named file. Times with a date come as text, which keeps their zones."""
    extension = path.suffix.lower()
    # GDAL's Arrow reader garbles the shapes of a FlatGeobuf in which one is null.
    through_arrow = extension != ".fgb"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Non-conformant content|Measured .M. geometry")
        meta, table = pyogrio.read_arrow(
            path,
            layer=layer,
            read_geometry=through_arrow,
            return_fids=True,
            datetime_as_string=True,
            **options,
        )
    wkb = None
    if meta["geometry_type"] is not None:
        if through_arrow:
            wkb = table.column(-1).to_numpy()
            table = table.remove_column(table.num_columns - 1)
        else:
            wkb = _straight_wkb(path, layer)
    # Arrow gives a coded domain as its labels, and the stored codes as their indices.
    for at, field in enumerate(table.schema):
        if pyarrow.types.is_dictionary(field.type):
            chunks = [chunk.indices for chunk in table.column(at).chunks]
            codes = pyarrow.chunked_array(chunks, field.type.index_type)
            table = table.set_column(at, field.name, codes)
    ids, id_name = table.column(0).to_numpy(), table.column_names[0]
    return Features(ids, id_name, table.remove_column(0), wkb, meta["crs"])


def _straight_wkb(path: Path, layer: str | None) -> np.ndarray:
    """Outside Arrow, GDAL turns curves into short straight lines."""
    return pyogrio.raw.read(path, layer=layer, columns=[])[2]


def parse_shapes(wkb: np.ndarray, path: Path, layer: str | None) -> np.ndarray:
    try:
        shapes = _from_wkb(wkb)
        unread = wkb[shapely.is_missing(shapes)]
    except NotImplementedError:
        shapes, unread = wkb, wkb
    # Shapely refuses curves, and gives None for the surfaces that it does not know.
    if curved := sum(shape is not None and _may_be_curved(shape) for shape in unread):
        notify(f"Straightened the curves of {counted(curved, 'shape')} into short lines.")
        return _from_wkb(_straight_wkb(path, layer))
    return shapes


def _may_be_curved(wkb: bytes) -> bool:
    """A collection, the last of the straight types, can hold curves too."""
    code = int.from_bytes(wkb[1:5], "little" if wkb[0] else "big")
    return (code & 0xFFFF) % 1000 >= _LAST_STRAIGHT_TYPE


def _from_wkb(wkb: np.ndarray) -> np.ndarray:
    return in_slices(partial(shapely.from_wkb, on_invalid="fix"), wkb)
