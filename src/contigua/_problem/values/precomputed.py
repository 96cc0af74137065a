"""A dissimilarity matrix that the user brings."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import squareform

from contigua._arrays.space import LARGEST
from contigua._base.errors import InputError
from contigua._base.wording import listing
from contigua._keys.matching import positions_of
from contigua._options.remedies import worded
from contigua._problem.rows import Rows
from contigua._problem.values.columns import numbers_of

_ROUNDING = 1e-10  # of the largest entry


def as_square(data: Any) -> Any:
    """Unfold a condensed matrix; pass anything else through."""
    if isinstance(data, pd.DataFrame) or np.ndim(data) != 1:
        return data
    try:
        return squareform(np.asarray(data, float))
    except ValueError:
        raise InputError(
            f"A condensed matrix holds n(n - 1)/2 numbers for some n, which these {len(data):,} "
            "values are not. Pass the result of scipy's pdist, or a square matrix."
        ) from None


def matrix_of(rows: Rows, reserved: list[Any]) -> np.ndarray:
    """The checked matrix, in row order. Columns are matched to rows by their labels."""
    matrix = _entries(rows, reserved)
    if rows.excluded.any():
        matrix = np.where(rows.excluded[:, None] | rows.excluded, 0.0, matrix)

    def refuse(bad: np.ndarray, rule: str) -> None:
        if bad.any():
            a, b = np.unravel_index(bad.argmax(), bad.shape)
            x, y = rows.keys[a], rows.keys[b]
            raise InputError(
                f"Dissimilarities {rule}, but the pair ({x}, {y}) has {matrix[a, b]:.12g} and "
                f"({y}, {x}) has {matrix[b, a]:.12g}. Correct the matrix."
            )

    refuse(~(np.abs(matrix) <= LARGEST), "must be finite, and not immense")
    noise = _ROUNDING * np.abs(matrix).max()
    refuse(matrix < -noise, "cannot be negative")
    refuse(np.abs(matrix - matrix.T) > noise, "must be symmetric")
    on_diagonal = np.diag(np.diag(matrix) > noise)
    refuse(on_diagonal, "must be 0 on the diagonal (1 - s turns a similarity s into one)")
    matrix = np.maximum(matrix, matrix.T).clip(0.0) + 0.0
    np.fill_diagonal(matrix, 0.0)
    return matrix


def _entries(rows: Rows, reserved: list[Any]) -> np.ndarray:
    frame = rows.frame
    offered = frame.columns.drop([*rows.key_columns, *reserved], errors="ignore")
    if isinstance(frame.columns, pd.RangeIndex) and len(offered) != len(frame):
        raise InputError(
            f"A precomputed matrix must be square or condensed, not of shape {frame.shape}."
        )
    found = positions_of(rows.keys, offered)
    if (found < 0).any() or rows.keys.has_duplicates:
        odd = rows.keys[(found < 0) | rows.keys.duplicated()]
        raise InputError(
            f"A precomputed matrix needs one column for each row's id, but has none for: "
            f"{listing(odd)}. Its columns are {listing(offered)}. Label rows and columns alike, "
            f"or name the key ({worded('id')})."
        )
    columns = list(offered[found])
    if all(dtype.kind in "biuf" for dtype in frame.dtypes[columns]):
        return frame[columns].to_numpy(float, na_value=np.nan)
    return numbers_of(rows, columns)


def row_signatures(matrix: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Values to sort units by, which do not depend on the order of the columns that count."""
    matrix = matrix if counts.all() else np.where(counts, matrix, 0.0)
    exact_sum = matrix.view(np.uint64).sum(axis=1) % np.uint64(2**53 - 111)
    return np.column_stack((matrix.max(axis=1), exact_sum.astype(float)))
