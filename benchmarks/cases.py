"""The maps. Every program gets the same links and the same z-scores."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import geopandas as gpd
import libpysal
import numpy as np
import pandas as pd
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree

import contigua
from benchmarks.outside import outside_file

_COLUMNS = {
    "mexicojoin": [f"PCGDP{year}" for year in range(1940, 2001, 10)],
    "G_utm": ["PctRural", "PctBach", "PctEld", "PctFB", "PctPov", "PctBlack"],
    "Guerry": ["Crm_prs", "Crm_prp", "Litercy", "Donatns", "Infants", "Suicids"],
    "natregimes": ["HR90", "RD90", "PS90", "UE90", "DV90", "MA90"],
    "NY8_utm18": ["PCTAGE65P", "PCTOWNHOME", "PEXPOSURE"],
    "n529": ["SAR1"],
    "n2025": ["SAR1"],
    "hhh_basins": [f"{kind}{at:02}" for kind in ("pr", "temp") for at in range(1, 31)],
}
_FILES = {
    "Mexico": "mexicojoin",
    "Georgia": "G_utm",
    "Guerry": "Guerry",
    "counties": "natregimes",
    "NY8": "NY8_utm18",
    "n529": "n529",
    "n2025": "n2025",
    "basins": "hhh_basins",
}


class Absent(Exception):
    """A map that is not shipped is not there."""


@dataclass(frozen=True)
class Case:
    frame: pd.DataFrame  # with the columns as z-scores
    columns: list[str]
    links: sparse.csr_array

    @property
    def values(self) -> np.ndarray:
        return np.ascontiguousarray(self.frame[self.columns])

    def regionalize(self, k: int, **options: object) -> np.ndarray:
        result = contigua.regionalize(
            self.frame, k, columns=self.columns, weights=self.links, **options
        )
        return result.labels.to_numpy()

    def score(self, labels: np.ndarray, k: int) -> float:
        """Within over total sum of squares; infinite unless there are k connected regions."""
        if not self.is_whole(labels, k):
            return np.inf
        values = self.frame[self.columns]
        within = ((values - values.groupby(labels).transform("mean")) ** 2).to_numpy().sum()
        return float(within / ((values - values.mean()) ** 2).to_numpy().sum())

    def summary(self, labels: np.ndarray, k: int) -> str:
        return f"{self.score(labels, k):.4f} ({self.cut_links(labels):,})"

    def is_whole(self, labels: np.ndarray, k: int) -> bool:
        """Whether these are k connected regions."""
        heads, tails = self.links.nonzero()
        inner = labels[heads] == labels[tails]
        graph = sparse.coo_array(
            (np.ones(inner.sum()), (heads[inner], tails[inner])), self.links.shape
        )
        return connected_components(graph)[0] == len(set(labels)) == k

    def cut_links(self, labels: np.ndarray) -> int:
        heads, tails = self.links.nonzero()
        return int((labels[heads] != labels[tails]).sum() // 2)


def _case(frame: pd.DataFrame, columns: list[str], links: sparse.sparray) -> Case:
    values = frame[columns].astype(float)
    frame[columns] = (values - values.mean()) / values.std(ddof=0)
    return Case(frame, columns, sparse.csr_array(links))


def _linked(heads: np.ndarray, tails: np.ndarray, n: int) -> sparse.csr_array:
    one_way = sparse.csr_array((np.ones(len(heads), bool), (heads, tails)), (n, n))
    return one_way + one_way.T


def required(name: str) -> Path:
    if (path := outside_file(name)) is None:
        raise Absent(f"{name} is not under CONTIGUA_DATA or ../shared")
    return path


def instance(name: str) -> Case:
    """A published table with its list of links. Its columns are left as they are."""
    frame, links = (pd.read_csv(required(f"{name}{end}.csv")) for end in ("", "_links"))
    ends = (pd.Index(frame["id"]).get_indexer(links[end]) for end in ("from", "to"))
    return Case(frame, list(frame.columns.drop("id")), _linked(*ends, len(frame)))


@cache
def real_map(name: str, rule: str = "queen") -> Case:
    file = _FILES[name] + (".gpkg" if name == "NY8" else ".shp")
    path = (
        libpysal.examples.get_path(file)
        if name in ("Mexico", "Georgia")
        else required(f"maps/{file}")
    )
    layer = gpd.read_file(path)
    if name == "basins":
        near = KDTree(layer.get_coordinates()).query_pairs(0.251, output_type="ndarray")
        return _case(layer, _COLUMNS[_FILES[name]], _linked(*near.T, len(layer)))
    return _case(layer, _COLUMNS[_FILES[name]], contigua.contiguity(layer, rule).sparse)


def _fields(n: int) -> tuple[np.ndarray, pd.DataFrame]:
    """Random points, with six columns that are each a smooth field plus noise."""
    rng = np.random.default_rng(n)
    points = rng.random((n, 2))
    smooth = np.sin(points @ rng.normal(0, 6, (2, 6)) + rng.uniform(0, 6, 6))
    return points, pd.DataFrame(smooth + rng.normal(0, 0.5, (n, 6)), columns=list("abcdef"))


def generated_map(n: int) -> Case:
    points, frame = _fields(n)
    corners = Delaunay(points).simplices
    return _case(
        frame, list(frame), _linked(corners.ravel(), np.roll(corners, 1, axis=1).ravel(), n)
    )


def skewed_map(n: int) -> Case:
    """Log-normal columns with no spatial pattern, on which one cluster swallows the others."""
    frame = pd.DataFrame(np.random.default_rng(n).lognormal(size=(n, 3)), columns=list("abc"))
    return _case(frame, list(frame), generated_map(n).links)


def generated_polygons(n: int) -> gpd.GeoDataFrame:
    """The Voronoi cells of the same points, on a square of 1,000 km."""
    points, frame = _fields(n)
    cells = shapely.voronoi_polygons(shapely.multipoints(points * 1e6), ordered=True)
    shapes = shapely.clip_by_rect(shapely.get_parts(cells), 0, 0, 1e6, 1e6)
    return gpd.GeoDataFrame(frame, geometry=shapes, crs=3035)
