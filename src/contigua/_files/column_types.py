"""Columns between Arrow and pandas, with every value as it was."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
import pyarrow

# The field metadata by which GDAL marks text as a date with a time.
DATE_TIME = {b"GDAL:OGR:type": b"DateTime"}
# Whole numbers and flags with gaps would otherwise become floats, which lose digits.
_NULLABLE = {
    pyarrow.bool_(): pd.BooleanDtype(),
    **{
        pyarrow.type_for_alias(name.lower()): pd.api.types.pandas_dtype(name)
        for name in (f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64))
    },
}


def exact_type(stored: pyarrow.DataType) -> Any:
    """The pandas type that holds every value; None where the usual one does."""
    nested = pyarrow.types.is_nested(stored) and "int" in str(stored)
    return pd.ArrowDtype(stored) if nested else _NULLABLE.get(stored)


def frame_of(table: pyarrow.Table) -> pd.DataFrame:
    frame = plain_where_whole(table.to_pandas(types_mapper=exact_type))
    for field in table.schema:
        if DATE_TIME.items() <= (field.metadata or {}).items():
            frame[field.name] = _times(frame[field.name])
    return frame


def plain_where_whole(frame: pd.DataFrame) -> pd.DataFrame:
    """Give NumPy's types back to the nullable columns that have no gaps, and unpack lists."""
    for name, column in frame.items():
        dtype = column.dtype
        if isinstance(dtype, pd.ArrowDtype) and pyarrow.types.is_nested(dtype.pyarrow_dtype):
            frame[name] = pd.Series(pyarrow.array(column).to_pylist(), frame.index, object)
        elif dtype in _NULLABLE.values() and not column.hasnans:
            frame[name] = column.to_numpy(dtype.numpy_dtype)
    if frame.index.dtype in _NULLABLE.values() and not frame.index.hasnans:
        frame.index = frame.index.astype(frame.index.dtype.numpy_dtype)
    return frame


def cells_of(column: pd.Series) -> np.ndarray:
    """The values as objects, with None for every kind of gap."""
    return np.where(column.isna(), np.array(None), column.to_numpy(object))


def with_room_for_gaps(column: pd.Series) -> pd.Series:
    return column.convert_dtypes() if column.dtype.kind in "biu" else column


def _times(text: pd.Series) -> pd.Series:
    """A column of one type if all its times have one offset, or none; else single times."""
    offsets = text.dropna().astype(str).str.extract(r"(Z|[+-]\d\d:?\d\d|)$")[0]
    try:
        if offsets.nunique() <= 1:
            return pd.to_datetime(text, format="ISO8601").dt.as_unit("ms")
        times = [None if pd.isna(cell) else datetime.datetime.fromisoformat(cell) for cell in text]
        return pd.Series(times, text.index, object)
    except ValueError:  # A year or a leap second that Python cannot hold stays text.
        return text
