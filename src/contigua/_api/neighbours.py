"""Neighbour relations as libpysal graphs."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import geopandas as gpd
import numpy as np
import pandas as pd
from libpysal.graph import Graph
from scipy import sparse

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.paths import user_path
from contigua._base.wording import listing
from contigua._files.weights import formats as weight_files
from contigua._files.writing.destinations import check_destinations
from contigua._options import checks
from contigua._options.declarations import ContiguityOptions
from contigua._options.resolving import resolve_options
from contigua._options.signatures import takes
from contigua._problem.checks.suspect_shapes import check_shapes
from contigua._problem.neighbours.given_weights import links_of, symmetric_matrix
from contigua._problem.neighbours.relation import build_relation
from contigua._problem.rows import Rows
from contigua._problem.shapes import blank

if TYPE_CHECKING:
    import networkx as nx
    from libpysal.weights import W


@takes(ContiguityOptions)
def contiguity(
    data: gpd.GeoDataFrame | gpd.GeoSeries,
    rule: str = "queen",
    **options: Unpack[ContiguityOptions],
) -> Graph:
    """Find which shapes are neighbours. Every link added or removed is logged.

    Parameters
    ----------
    data : GeoDataFrame or GeoSeries
        The polygons, lines or points.
    rule : {"queen", "rook", "delaunay", "knn=N", "distance=D"}
        Any contact counts; or only contact along a border. Slight overlaps are contact. The others
        link points or centres. Points get Delaunay neighbours by default.
    **options

    Returns
    -------
    libpysal.graph.Graph
        On those ids. If the index has duplicates, on the row positions, with a warning.
        Dropped islands are not in it.

    Examples
    --------
    >>> graph = contigua.contiguity(georgia, "rook")
    >>> graph.n, graph.n_components
    (159, 1)
    """
    checks.rule("rule", rule)
    settings = resolve_options(options, weights=rule)
    rows = Rows.of(data, settings["id"])
    ids = rows.keys.to_flat_index()
    if ids.has_duplicates or ids.hasnans:
        odd = listing(ids[ids.duplicated() | ids.isna()].unique())
        if rows.id is not None:
            raise InputError(
                f"The key {rows.id!r} has repeated or missing values: {odd}. Use a unique key."
            )
        warn(f"The index has duplicates ({odd}), so the graph's ids are row positions.")
        ids = pd.RangeIndex(len(ids))
    if rows.geometry is not None and (empty := blank(rows.geometry.to_numpy())).any():
        warn(
            "These rows have an empty geometry, and so no neighbours: "
            f"{listing(rows.names[empty])}."
        )
    relation = build_relation(rows, settings, np.ones(len(ids), bool))
    kept = ~relation.islands
    for warning in (*relation.warnings, *check_shapes(rows, relation, kept)):
        warn(warning)
    return _graph(relation.matrix[kept][:, kept], ids[kept])


def read_weights(path: str | Path) -> Graph:
    r"""Read a weights file. Links listed one way are made symmetric.

    Parameters
    ----------
    path : str or Path
        A .gal, .gwt, .swm or networkx .json file; or an edge list or matrix in .csv, .tsv, .txt
        or .dbf.

    Returns
    -------
    libpysal.graph.Graph
        Its ids are integers if all are written as such, and else text: "01" stays "01".

    Examples
    --------
    >>> _ = Path("links.csv").write_text("from,to\n01,02\n")
    >>> contigua.read_weights("links.csv").neighbors
    {'01': ('02',), '02': ('01',)}
    """
    links = weight_files.read_links(path)
    if links.ids.empty:
        raise InputError(f"{Path(path).name} holds no links. Export it again.")
    whole = links.ids.str.fullmatch(r"0|-?[1-9][0-9]{0,17}").all()
    matrix = symmetric_matrix(links.heads, links.tails, len(links.ids))
    return _graph(matrix, links.ids.astype(np.int64 if whole else str))


def write_weights(
    weights: "Graph | W | nx.Graph",
    path: str | Path,
    *,
    id: str | None = None,
    overwrite: bool = False,
) -> None:
    """Write the links of a graph as GAL, GWT or an edge list. Islands are kept.

    Parameters
    ----------
    weights : libpysal Graph or W, or networkx graph
        The links. Their strengths are not written.
    path : str or Path
        Ending in .gal, .gwt, .csv, .tsv or .txt.
    id : str, optional
        The name of the key column, for the header of a GAL or GWT file.
    overwrite : bool
        Whether to replace an existing file.

    Examples
    --------
    >>> contigua.write_weights(contigua.contiguity(georgia, id="AreaKey"), "ga.gal", id="AreaKey")
    >>> contigua.read_weights("ga.gal").n
    159
    """
    path = user_path(path)
    check_destinations([path], overwrite=overwrite)
    weight_files.write_links(replace(links_of(weights), key=id), path)


def _graph(matrix: sparse.csr_array, ids: pd.Index) -> Graph:
    """Build the table that libpysal keeps, in row order, with an island linked to itself by 0."""
    table = matrix + sparse.diags_array(np.diff(matrix.indptr) == 0, dtype=bool, format="csr")
    table.sort_indices()
    heads, tails = table.nonzero()
    pairs = pd.MultiIndex(levels=[ids, ids], codes=[heads, tails], names=["focal", "neighbor"])
    return Graph(pd.Series((heads != tails).astype(np.int64), pairs, name="weight"), is_sorted=True)
