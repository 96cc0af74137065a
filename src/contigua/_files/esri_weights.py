"""ArcGIS's binary files of weights: .swm, and the dBASE table that it is converted to."""

import struct
import warnings
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.wording import cell_text
from contigua._files.cells import Row
from contigua._files.gdal import GDAL_ERRORS, plainly_named, read_features
from contigua._files.link_list import LinkList


def read_swm(path: Path) -> LinkList:
    from libpysal.io.iohandlers.arcgis_swm import ArcGISSwmIO  # slow to import

    try:
        with warnings.catch_warnings(), closing(ArcGISSwmIO(str(path), "r", "swm")) as file:
            warnings.simplefilter("ignore")  # We name the islands ourselves.
            graph, key = file.read(), file.varName
        ends = [
            (id, other)
            for id, others in graph.neighbors.items()
            for other, weight in zip(others, graph.weights[id], strict=True)
            if weight
        ]
        ids = pd.Index(list(graph.neighbors))
        heads, tails = (ids.get_indexer(end) for end in np.reshape(ends, (-1, 2)).T)
        if (tails < 0).any():
            raise ValueError("it names neighbours that it does not list")
    except (OSError, ValueError, KeyError, MemoryError, struct.error) as error:
        raise InputError(
            f"Cannot read {path.name} as an ArcGIS weights file; it may be truncated ({error}). "
            "Export it again."
        ) from None
    return LinkList(ids.astype(str), heads, tails, len(ids), key)


def dbase_rows(path: Path) -> list[Row]:
    """The header, and then the records."""
    try:
        with plainly_named(path) as plain:
            table = read_features(plain).columns
    except GDAL_ERRORS as error:
        raise InputError(f"Cannot read {path.name} ({error}). Export it again.") from None
    records = zip(*(column.to_pylist() for column in table.columns), strict=True)
    return [
        Row(line, ["" if cell is None else cell_text(cell) for cell in cells])
        for line, cells in enumerate([table.column_names, *records])
    ]
