"""Names for regions."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from numbers import Integral
from typing import TypeAlias

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.wording import cell_text, counted, listing
from contigua._keys.matching import find_column
from contigua._problem.problem import Problem
from contigua._problem.rules import FREE

Names: TypeAlias = Mapping[int, object] | Sequence[object] | pd.Series | np.ndarray | str


def names_for(
    problem: Problem, labels: np.ndarray, names: Names, earlier: Sequence[str] | None = None
) -> tuple[str, ...]:
    """A distinct text for each region. One with no name keeps its `earlier` one, or its number."""
    k, frame = int(labels.max()) + 1, problem.rows.frame
    if isinstance(names, str):
        return _distinct(_from_column(problem, labels, frame[find_column(frame, names)]))
    if isinstance(names, pd.Series) and names.index.equals(frame.index) and len(names) > k:
        return _distinct(_from_column(problem, labels, names))
    if isinstance(names, Mapping) or (
        isinstance(names, pd.Series) and names.index.dtype.kind == "i"
    ):
        given = dict(names.items())
        if odd := [repr(at) for at in given if not isinstance(at, Integral) or at not in range(k)]:
            raise InputError(
                f"There is no region {listing(odd)} to name. The regions are 0 to {k - 1}."
            )
        kept = dict(enumerate(earlier or ())) | given
        return _distinct([kept.get(region) for region in range(k)])
    require_name_count(names, k)
    return _distinct(list(names))


def require_name_count(names: Names, k: int) -> None:
    if not pd.api.types.is_list_like(names, allow_sets=False) or len(names) != k:
        given = len(names) if hasattr(names, "__len__") else repr(names)
        raise InputError(
            f"Give one name for each of the {counted(k, 'region')}, in their order; not {given}."
        )


def _distinct(names: Sequence[object]) -> tuple[str, ...]:
    """Namesakes are lettered. A region's number gives way to the same number as another's name."""
    texts = ["" if name is None or pd.isna(name) is True else cell_text(name) for name in names]
    given = set(texts)
    texts = [
        text or (f"region {region}" if str(region) in given else str(region))
        for region, text in enumerate(texts)
    ]
    repeats, taken, seen = Counter(texts), set(texts), Counter[str]()
    for region, text in enumerate(texts):
        while repeats[text] > 1 and texts[region] in taken:
            seen[text] += 1
            texts[region] = f"{text} {_letters(seen[text])}"
        taken.add(texts[region])
    return tuple(texts)


def own_names(
    problem: Problem, labels: np.ndarray, old: np.ndarray | None
) -> tuple[str, ...] | None:
    """Those of the sites, the seats, the old regions, or the values of `fixed` that they hold."""
    if problem.roster and problem.roster.names:
        return tuple(problem.roster.names)
    if problem.previous and old is not None:
        taken = problem.previous.names
        fresh = _fresh_names(taken)
        return tuple(next(fresh) if at == FREE else taken[at] for at in old)
    if (fixed := problem.rules.fixed) is None:
        return None
    units = fixed.codes != FREE
    names = {
        int(region): fixed.texts[code]
        for region, code in zip(labels[units], fixed.codes[units], strict=True)
    }
    return names_for(problem, labels, names)


def _fresh_names(taken: list[str]) -> Iterator[str]:
    """Numbered regions are numbered on."""
    if all(name.isdecimal() for name in taken):
        return map(str, count(max(map(int, taken)) + 1))
    return (name for at in count(1) if (name := f"New {at}") not in taken)


def _from_column(problem: Problem, labels: np.ndarray, column: pd.Series) -> list[object]:
    """The value at each region's most central unit that has one."""
    values = column.iloc[problem.order]
    blank = (values.isna() | (values.astype(str).str.strip() == "")).to_numpy()
    order = np.lexsort((_remoteness(problem, labels), blank, labels))
    central = order[np.unique(labels[order], return_index=True)[1]]
    return values.iloc[central].tolist()


def _letters(number: int) -> str:
    """A, B, ... Z, AA: unlike digits, these cannot be taken for the region's number."""
    before, last = divmod(number - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _remoteness(problem: Problem, labels: np.ndarray) -> np.ndarray:
    """How far each unit lies from its region's centre: on the ground, or else in its values."""
    has_shapes = problem.rows.geometry is not None
    points = pd.DataFrame(problem.places if has_shapes else problem.dissimilarity.space.points)
    offsets = points - points.groupby(labels).transform("mean")
    return np.square(offsets).sum(axis=1, skipna=False).to_numpy()
