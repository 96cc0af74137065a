"""Judging by the shapes whether the ids of a weights file were taken for the right rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from contigua._arrays.adjacency import link_matrix
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._files.weights.link_list import LinkList
from contigua._options.remedies import worded
from contigua._problem.rows import Rows

# Shorter links than this share of the first reading's length decide for another reading.
_CLEARLY_SHORTER = 0.999
_AS_FAR_AS_ANY = 0.7  # of the distance between two units drawn at random
_MOSTLY = 0.6  # With this share of links between touching units, the weights are contiguity.
_HAIRLINE = 0.01  # of a typical unit's width


class Reading(NamedTuple):
    """One way to take a file's ids."""

    rows: np.ndarray  # the row position of each id
    meaning: str  # completes "The ids in the weights were taken as"
    stated: bool = False  # whether the file's header asks for it


def best_reading(readings: Sequence[Reading], links: LinkList, rows: Rows) -> Reading:
    """The first reading, unless another gives other links and the shapes bear those out."""
    first, n = readings[0], len(rows.frame)
    matrices = [link_matrix(one.rows[links.heads], one.rows[links.tails], n) for one in readings]
    differing = [at for at, matrix in enumerate(matrices) if (matrix != matrices[0]).nnz]
    if not differing:
        return first
    if rows.geometry is None:
        remedy = "Check which it is."
        if not first.stated and rows.id is None:
            remedy = f"If a column holds the ids, name it ({worded('id')})."
        (notify if first.stated else warn)(
            f"The ids in the weights were taken as {first.meaning}. As "
            f"{readings[differing[0]].meaning} they give other links, and there are no shapes to "
            f"tell which is meant. {remedy}"
        )
        return first
    centres = _centres(shapely.bounds(rows.geometry.to_numpy()))
    lengths = [_distances(centres, *matrix.nonzero()).mean() for matrix in matrices]
    rival = min(differing, key=lengths.__getitem__)
    best, other = (rival, 0) if lengths[rival] < _CLEARLY_SHORTER * lengths[0] else (0, rival)
    notify(
        f"The ids in the weights were taken as {readings[best].meaning}. They also fit as "
        f"{readings[other].meaning}, but then they link units that lie farther apart."
    )
    return readings[best]


def _centres(boxes: np.ndarray) -> np.ndarray:
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def _distances(centres: np.ndarray, heads: np.ndarray, tails: np.ndarray) -> pd.Series:
    return pd.Series(np.hypot(*(centres[heads] - centres[tails]).T))


def misfit(rows: Rows, matrix: sparse.csr_array) -> str | None:
    """Ids can match and still mean other rows. Say so, if the shapes show it."""
    if rows.geometry is None or matrix.nnz == 0:
        return None
    boxes = shapely.bounds(rows.geometry.to_numpy())
    heads, tails = _links_across_gaps(boxes, matrix)
    if _links_at_random(boxes, matrix):
        symptom = "link units that are about as far apart as any two on the map"
    elif len(strays := _strays(boxes, matrix, heads)):
        symptom = (
            f"give {counted(len(strays), 'unit')} neighbours elsewhere on the map, in the place "
            f"of those beside them ({listing(rows.names[strays])})"
        )
    else:
        if len(once := np.flatnonzero(heads < tails)):
            pairs = [f"{rows.names[heads[at]]} – {rows.names[tails[at]]}" for at in once[:3]]
            notify(
                f"The weights have {counted(len(once), 'link')} between units that do not touch, "
                f"such as {listing(pairs)}."
            )
        return None
    return (
        f"The weights {symptom}. If they are meant to be neighbours, the weights were made for "
        "another order of the rows or another key."
    )


def _links_at_random(boxes: np.ndarray, matrix: sparse.csr_array) -> bool:
    n = len(boxes)
    if n < 25 or not n <= matrix.nnz <= n * n / 5:
        return False
    rng, centres = np.random.default_rng(0), _centres(boxes)
    origin, linked = np.array(matrix.nonzero())[:, rng.integers(matrix.nnz, size=1000)]
    near, far = (_distances(centres, origin, end) for end in (linked, rng.integers(n, size=1000)))
    return bool(near.median() > _AS_FAR_AS_ANY * far.median())


def _links_across_gaps(
    boxes: np.ndarray, matrix: sparse.csr_array
) -> tuple[np.ndarray, np.ndarray]:
    """The links between units that lie apart; none unless most links are between touching ones."""
    heads, tails = matrix.nonzero()
    widths = pd.Series((boxes[:, 2:] - boxes[:, :2]).max(axis=1))
    gaps = np.maximum(boxes[heads, :2] - boxes[tails, 2:], boxes[tails, :2] - boxes[heads, 2:])
    apart = gaps.max(axis=1) > _HAIRLINE * widths.median()
    apart &= apart.mean() < 1 - _MOSTLY
    return heads[apart], tails[apart]


def _strays(boxes: np.ndarray, matrix: sparse.csr_array, far_ends: np.ndarray) -> np.ndarray:
    """The units that are linked across gaps while unlinked ones touch them; a ferry is not so."""
    far_links = np.bincount(far_ends, minlength=len(boxes))
    suspects = np.flatnonzero(far_links >= 2)
    if len(suspects) == 0:
        return suspects
    outlines = shapely.box(*boxes.T)
    at, beside = shapely.STRtree(outlines).query(outlines[suspects])
    unlinked = (suspects[at] != beside) & ~matrix[suspects[at], beside]
    missed = np.bincount(at, unlinked, len(suspects))
    degree = np.diff(matrix.indptr)[suspects]
    return suspects[(missed >= 2) & (far_links[suspects] >= degree / 3)]
