"""Every option: its type, default, description and check.

A public function takes the options of one of these groups. Its signature and docstring, and the
flags of the command line, are made from them.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias, TypedDict

import pandas as pd
from numpy.typing import ArrayLike

from contigua._base.errors import require_n_jobs
from contigua._options import checks
from contigua._options.option import Option

if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
    from os import PathLike

    import networkx as nx
    from libpysal.graph import Graph
    from libpysal.weights import W
    from scipy.sparse import sparray

    from contigua._options.linkages import BetweenWithin, Flexible, LanceWilliams, LinkageName
    from contigua._options.starts import RandomStart

Data: TypeAlias = pd.DataFrame | pd.Series | ArrayLike
Labels: TypeAlias = pd.Series | ArrayLike | str
Interval: TypeAlias = tuple[float | None, float | None]
Compactness: TypeAlias = float | Literal["auto"]
Criterion = Literal["ssq", "diameter", "border", "distance", "polsby_popper", "travel"]
Count: TypeAlias = int | Literal["max", "min"]
Effort = Literal["normal", "none", "cludia", "thorough", "exact"]
SCAN_EFFORT: Effort = "cludia"  # A scan makes many runs, so by default quick ones.
Scale = Literal["auto", "zscore", "minmax", "robust", None]
Metric = Literal[
    "euclidean",
    "sqeuclidean",
    "manhattan",
    "chebyshev",
    "pearson",
    "pearson_unsigned",
    "canberra",
    "mahalanobis",
    "matching",
    "jaccard",
    "chisquare",
    "precomputed",
    "precomputed_squared",
]


class KeyOption(TypedDict, total=False):
    id: Annotated[
        "Hashable | None",
        Option(None, "The key column, to which ids in weights and links refer; else the index."),
    ]


class ValueOptions(KeyOption, total=False):
    columns: Annotated[
        "Sequence[Hashable] | Mapping[Any, float] | str | None",
        Option(
            None,
            "The columns to compare, or a mapping of them to weights. Text is taken as categories. "
            "By default all numeric ones, except the key, those that other options name, and an "
            "earlier `region`.",
        ),
    ]
    na_values: Annotated[
        "Iterable[float | str] | float | str | None",
        Option((), "Further values that mean missing, such as -9999.", read=checks.codes),
    ]
    exclude: Annotated[
        "ArrayLike | Iterable[Hashable] | None",
        Option(
            None,
            "Rows to leave out, as a mask or as ids. They get the region -1, and no region passes "
            "through them.",
            read=checks.mask_or_ids,
        ),
    ]
    missing: Annotated[
        Literal["raise", "drop", "neighbours", "zero"],
        Option(
            "raise", "Refuse missing values, drop their rows, or fill in the neighbours' mean or 0."
        ),
    ]
    scale: Annotated[
        Scale,
        Option("auto", "How columns are made comparable. auto takes z-scores if the metric suits."),
    ]
    metric: Annotated[Metric, Option("euclidean", "How the difference of two rows is measured.")]
    sample_weight: Annotated[
        "Hashable | ArrayLike | None",
        Option(None, "A column by which rows count, such as population: 3 is as three equal rows."),
    ]


class ContiguityOptions(KeyOption, total=False):
    snap: Annotated[
        float,
        Option(
            0.0,
            "Gaps up to this wide count as contact: in metres if there is a CRS, else map units.",
            checks.not_negative,
        ),
    ]
    islands: Annotated[
        Literal["keep", "link", "drop"],
        Option(
            "keep",
            "Leave the pieces of the map apart, join them by their shortest crossings, or "
            "leave out the units that have no neighbour.",
        ),
    ]
    add_links: Annotated[
        "Iterable[tuple[Hashable, Hashable]]",
        Option((), "Pairs of ids to link, such as the ends of a ferry.", read=checks.id_pairs),
    ]
    remove_links: Annotated[
        "Iterable[tuple[Hashable, Hashable]]",
        Option((), "Pairs of ids to unlink, after all other changes.", read=checks.id_pairs),
    ]


class NeighbourOptions(ContiguityOptions, total=False):
    weights: Annotated[
        "str | PathLike[str] | Graph | W | nx.Graph | sparray | ArrayLike | None",
        Option(
            "queen",
            'Which units are neighbours: "queen" or "rook"; "delaunay", "knn=6" or "distance=500" '
            "for points or centres; a weights file, a graph or a matrix; None for no constraint. "
            "Points get Delaunay neighbours by default. A graph or a DataFrame is matched by id, "
            "and any other matrix by position.",
            checks.weights,
        ),
    ]


class ProblemOptions(ValueOptions, NeighbourOptions, total=False):
    pass


class ProgressOption(TypedDict, total=False):
    progress: Annotated[
        "bool | Callable[[str, float | None], object]",
        Option(
            False,
            "True shows progress on standard error. A function is called on the calling thread "
            "with the stage and the share of it done, or None; what it raises stops the run.",
        ),
    ]


class ClinkOptions(ValueOptions, ProgressOption, total=False):
    digits: Annotated[
        int | None,
        Option(
            None,
            "Heights that agree to this many decimals are tied, and are reported so rounded.",
            checks.digits,
        ),
    ]


class LinkageOptions(ClinkOptions, NeighbourOptions, total=False):
    linkage: Annotated[
        "LinkageName | BetweenWithin | Flexible | LanceWilliams",
        Option(
            "ward",
            'How the tree measures the distance of two clusters: "ward", "single", "complete", '
            '"average", "weighted", "centroid", "median", "ward_beta", "ward_gamma" or an object.',
            checks.linkage,
        ),
    ]


class TreeOptions(LinkageOptions, total=False):
    ties: Annotated[
        Literal["group", "pair"],
        Option("group", "Merge tied clusters at once, or one pair at a time."),
    ]


class WorkerOptions(ProgressOption, total=False):
    n_jobs: Annotated[
        int, Option(1, "Workers; -1 for all cores. It never changes the result.", require_n_jobs)
    ]


class PlanOptions(ProblemOptions, ProgressOption, total=False):
    """What regions are judged by, whether they were searched for or given."""

    criterion: Annotated[
        Criterion,
        Option(
            "ssq",
            "What to lower: the sum of squares within regions; the largest difference in any; "
            "the number of links that borders cut; the squared ground distances to the regions' "
            "centres; the mean of perimeter squared over 4 pi area; or the cost of the trips to "
            "the sites. Only the first two need columns.",
        ),
    ]
    size: Annotated[
        "Interval | None",
        Option(None, "Inclusive (low, high) on each region's number of units; None is open."),
    ]
    bounds: Annotated[
        "Mapping[Any, tuple[float | str | None, float | str | None]] | None",
        Option(
            None,
            'Such bounds on sums of columns: ``{"pop": (low, high)}``. An end that is text names a '
            "column of sites, with a bound for each region.",
        ),
    ]
    balance: Annotated[
        "Mapping[Any, float] | None",
        Option(None, 'Bounds either side of an equal share: ``{"pop": 0.05}`` is within 5%.'),
    ]
    within: Annotated[
        "Hashable | None", Option(None, "A column of which no region holds two values.")
    ]
    together: Annotated[
        "Hashable | None",
        Option(None, "A column whose rows with one value share a region. Empty cells are free."),
    ]
    fixed: Annotated[
        "Hashable | None",
        Option(
            None,
            "As together; and rows with different values lie in different regions, which take "
            "those values as names.",
        ),
    ]
    keep_whole: Annotated[
        "Hashable | None",
        Option(None, "A column, such as the county, whose areas are split as seldom as can be."),
    ]
    max_splits: Annotated[
        int | None,
        Option(None, "Allow so many splits of those areas, for a better criterion.", checks.whole),
    ]
    previous: Annotated[
        "Labels | None",
        Option(
            None,
            "The column of the old regions, which change little and keep their names. Empty cells "
            "are new units.",
        ),
    ]
    max_moved: Annotated[
        float | None,
        Option(None, "Allow this share to move, for a better criterion.", checks.share),
    ]
    seats: Annotated[
        "Sequence[float] | Mapping[Any, float] | str | None",
        Option(
            None,
            "Each region's seats, to which its share under balance is in proportion: a list, a "
            "mapping by name, or a column of sites.",
            read=checks.seats,
        ),
    ]
    sites: Annotated[
        "pd.DataFrame | pd.Series | str | PathLike[str] | None",
        Option(None, "Points, or a file of them. Each gets a region that holds it, and names it."),
    ]
    site_id: Annotated[
        "Hashable | None", Option(None, "The column of the sites' names; else their index.")
    ]
    travel: Annotated[
        "pd.DataFrame | str | PathLike[str] | None",
        Option(
            None,
            "The costs of trips, or a file of them: units by sites, or three columns (unit, site, "
            "cost). A missing pair cannot be assigned. By default the distance on the ground.",
        ),
    ]
    nearness: Annotated[
        float,
        Option(
            0.0,
            "From 0 to 1: how much nearness on the ground counts beside the columns.",
            checks.share,
        ),
    ]
    solid: Annotated[
        bool,
        Option(
            False,
            "Regions fit for a map: they hang together by shared borders, and compactness is "
            "auto unless it is above 0.",
            checks.switch,
        ),
    ]


class SearchOptions(LinkageOptions, WorkerOptions, PlanOptions, total=False):
    init: Annotated[
        "Literal['tree', 'random'] | RandomStart | Labels",
        Option(
            "tree", "Where to start. Labels, or a column of them, must form k connected regions."
        ),
    ]
    compactness: Annotated[
        Compactness,
        Option(
            0.0,
            "How much homogeneity to give up for shorter borders: from 0 to about 1, or auto to "
            "take it from the noise in the data.",
            checks.compactness,
        ),
    ]
    seed: Annotated[int, Option(0, "Fixes the search's random choices.", checks.whole)]


class RegionOptions(SearchOptions, total=False):
    effort: Annotated[
        Effort,
        Option(
            "normal",
            "The usual search; the start as it is; single moves while they gain; a search 16 "
            "times as long; or a proven optimum, for up to 64 units.",
        ),
    ]


class Settings(RegionOptions, TreeOptions, total=False):
    """Every option, as `resolve_options` returns them: checked, and with the defaults filled in."""
