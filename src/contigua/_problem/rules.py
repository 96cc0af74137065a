"""Rows that must share a region, and rows that must not."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from contigua._arrays.adjacency import link_matrix
from contigua._base.errors import InfeasibleError
from contigua._base.notices import notify
from contigua._base.wording import cell_text, counted, listing
from contigua._keys.matching import find_column
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._problem.rows import Rows

FREE = -1


def in_natural_order(codes: np.ndarray, texts: list[str]) -> tuple[np.ndarray, list[str]]:
    """A plan's codes and names, with Ward 2 before Ward 10. An empty name, or -1, is FREE."""
    names = sorted(set(texts) - {"", str(FREE)}, key=_as_people_count)
    places = pd.Index(names, dtype=object).get_indexer(pd.Index(texts, dtype=object))
    return np.append(places, FREE)[codes].astype(np.int32), names


def _as_people_count(name: str) -> tuple[list[Any], str]:
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name


@dataclass(frozen=True)
class Coding:
    """A column's values as numbers, in an order that does not depend on that of the rows."""

    column: Any
    codes: np.ndarray  # FREE for an empty cell
    texts: list[str]

    @classmethod
    def of(cls, rows: Rows, name: Any) -> "Coding":
        column = find_column(rows.frame, name)
        codes, values = pd.factorize(rows.column(column))
        written = np.array([cell_text(value) or None for value in values], object)
        ranks, texts = pd.factorize(written, sort=True)
        return cls(column, np.append(ranks, FREE)[codes], texts.tolist())

    def among(self, rows: np.ndarray) -> "Coding":
        used, codes = np.unique(np.append(self.codes[rows], FREE), return_inverse=True)
        return Coding(self.column, codes[:-1] - 1, [self.texts[code] for code in used[1:]])

    def firsts(self) -> np.ndarray:
        """The first unit that has each value."""
        codes, first = np.unique(self.codes, return_index=True)
        return first[codes != FREE]


class Rule(NamedTuple):
    """Either no region may hold two values of the column, or no value may lie in two regions."""

    option: str
    coding: Coding
    codes: np.ndarray  # per unit; FREE where the rule does not apply
    parts: bool  # the first kind


@dataclass(frozen=True)
class Rules:
    within: Coding | None = None
    together: Coding | None = None
    fixed: Coding | None = None
    linkable: bool = False  # whether linking the islands is left to try

    @classmethod
    def of(cls, rows: Rows, settings: Settings) -> "Rules":
        names = settings["within"], settings["together"], settings["fixed"]
        within, together, fixed = (None if one is None else Coding.of(rows, one) for one in names)
        linkable = settings["islands"] == "keep" and rows.geometry is not None
        if within and (empty := (within.codes == FREE) & ~rows.excluded).any():
            notify(
                f"{within.column!r} is empty in {counted(empty.sum(), 'row')} "
                f"({listing(rows.names[empty])}). For {worded('within')}, "
                "that counts as one more value."
            )
        return cls(within, together, fixed, linkable)

    @property
    def codings(self) -> list[Coding]:
        return [coding for coding in (self.within, self.together, self.fixed) if coding]

    def among(self, rows: np.ndarray) -> "Rules":
        within, together, fixed = (
            one and one.among(rows) for one in (self.within, self.together, self.fixed)
        )
        return Rules(within, together, fixed, self.linkable)

    def lost_groups(self, rows: Rows, kept: np.ndarray) -> Iterator[str]:
        """A sentence for each rule that names a value whose rows are all left out."""
        for coding, loss in (
            (self.fixed, "no region is kept for that value"),
            (self.together, "that group is in no region"),
        ):
            if coding is None:
                continue
            gone = ~np.isin(coding.codes, [*np.unique(coding.codes[kept]), FREE])
            if values := [repr(coding.texts[code]) for code in np.unique(coding.codes[gone])]:
                yield (
                    f"Every row whose {coding.column!r} is {listing(values)} was left out "
                    f"({listing(rows.names[gone])}), so {loss}. Keep those rows, or mark others."
                )

    def groups(self) -> np.ndarray | None:
        """Number the sets of units that must share a region; a free unit is a set of its own."""
        if not (codings := [coding for coding in (self.together, self.fixed) if coding]):
            return None
        n = len(codings[0].codes)
        links = sparse.csr_array((n, n))
        for coding in codings:
            units = np.flatnonzero(coding.codes != FREE)
            links += link_matrix(units, coding.firsts()[coding.codes[units]], n)
        return connected_components(links, directed=False)[1]

    def each(self) -> Iterator[Rule]:
        if within := self.within:  # Its empty cells count as one more value.
            yield Rule("within", within, within.codes % (len(within.texts) + 1), True)
        for option, parts in (("together", False), ("fixed", False), ("fixed", True)):
            if coding := getattr(self, option):
                yield Rule(option, coding, coding.codes, parts)

    def broken_by(self, labels: np.ndarray) -> tuple[str, np.ndarray] | None:
        """A rule that these labels break, and two units that show it."""
        for option, _, codes, parts in self.each():
            units = np.flatnonzero(codes != FREE)
            sides = labels[units], codes[units]
            if len(pair := _disagreeing(*(sides if parts else sides[::-1]))):
                return option, units[pair]
        return None

    def refuse_contradictions(
        self, groups: np.ndarray, pieces: np.ndarray, names: pd.Index
    ) -> None:
        """Refuse rules that no regions can meet, whatever their number."""
        for rule, coding, codes, parts in reversed([*self.each()]):
            units = np.flatnonzero(codes != FREE)
            if parts and len(pair := units[_disagreeing(groups[units], codes[units])]):
                values = [repr([*coding.texts, ""][code]) for code in codes[pair]]
                raise InfeasibleError(
                    f"The rules contradict each other: rows {' and '.join(map(str, names[pair]))} "
                    f"must share a region, but {rule} parts them, since their {coding.column!r} is "
                    f"{' and '.join(values)}. Change one of those cells."
                )
        if len(pair := _disagreeing(groups, pieces)):
            ways = [worded("add_links"), *[worded("islands", "link")] * self.linkable]
            raise InfeasibleError(
                f"Rows {' and '.join(map(str, names[pair]))} must share a region, but lie in "
                f"different pieces of the map. Link them ({', '.join(ways)}), or empty one's cell."
            )


def _disagreeing(keys: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Two places that have one key and different values; or none."""
    order = np.lexsort((values, keys))
    clash = np.flatnonzero((np.diff(keys[order]) == 0) & (np.diff(values[order]) != 0))
    return np.sort(order[clash[0] : clash[0] + 2]) if len(clash) else order[:0]
