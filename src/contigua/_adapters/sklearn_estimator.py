"""The scikit-learn estimator."""

from collections.abc import Callable
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import validate_data

from contigua._api.find_regions import regionalize
from contigua._options.declarations import (
    Compactness,
    Count,
    Criterion,
    Data,
    Effort,
    Interval,
    Metric,
    Scale,
)
from contigua._options.linkages import Linkage
from contigua._options.resolving import DEFAULTS, PRECOMPUTED
from contigua._problem.neighbours.given_weights import by_position

if TYPE_CHECKING:
    import networkx as nx
    from libpysal.graph import Graph
    from libpysal.weights import W

    Links: TypeAlias = sparse.sparray | np.ndarray | Graph | W | nx.Graph
    Connectivity: TypeAlias = Links | Callable[[np.ndarray], Links] | None

_METRIC_NAMES = {"l1": "manhattan", "cityblock": "manhattan", "l2": "euclidean"}


class RegionClustering(ClusterMixin, BaseEstimator):
    """`regionalize` as a scikit-learn clusterer, in the place of AgglomerativeClustering.

    Parameters
    ----------
    n_clusters : int, "max" or "min"
        The number of regions, as `k` in `regionalize`.
    connectivity : sparse or dense matrix, callable, Graph, W or networkx graph, optional
        Which samples are neighbours; a callable makes the matrix from X. None is no constraint.
    metric, linkage : str
        As in `regionalize`.
    scale : str, optional
        As in `regionalize`, but by default none: scaling is a step of the pipeline.
    criterion, effort, size, solid, compactness : optional
        As in `regionalize`.
    random_state : int, RandomState or None
        The seed.
    n_jobs : int, optional
        Workers for the independent runs.

    Attributes
    ----------
    labels_ : numpy.ndarray
        Each sample's region, largest first.
    n_clusters_ : int
        The number of regions.
    result_ : Regionalization
        The whole result.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn.preprocessing import StandardScaler
    >>> model = contigua.RegionClustering(5, connectivity=contigua.contiguity(georgia).sparse)
    >>> labels = make_pipeline(StandardScaler(), model).fit_predict(georgia[["PctPov", "PctEld"]])
    >>> len(set(labels))
    5
    """

    def __init__(
        self,
        n_clusters: Count = 2,
        *,
        connectivity: "Connectivity" = None,
        metric: Metric | Literal["l1", "cityblock", "l2"] = DEFAULTS["metric"],
        linkage: Linkage = DEFAULTS["linkage"],
        scale: Scale = None,
        criterion: Criterion = DEFAULTS["criterion"],
        effort: Effort = DEFAULTS["effort"],
        size: Interval | None = DEFAULTS["size"],
        solid: bool = DEFAULTS["solid"],
        compactness: Compactness = DEFAULTS["compactness"],
        random_state: int | np.random.RandomState | None = DEFAULTS["seed"],
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.connectivity = connectivity
        self.metric = metric
        self.linkage = linkage
        self.scale = scale
        self.criterion = criterion
        self.effort = effort
        self.size = size
        self.solid = solid
        self.compactness = compactness
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: Data, y: object = None) -> Self:
        """Find the regions.

        Parameters
        ----------
        X : array or DataFrame of shape (n_samples, n_features)
            One row per unit.
        y : None
            Ignored.

        Returns
        -------
        RegionClustering
            This estimator.

        Examples
        --------
        >>> contigua.RegionClustering(2).fit([[0], [1], [9]]).labels_.tolist()
        [0, 0, 1]
        """
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        options = self.get_params(deep=False)
        weights, seed = options.pop("connectivity"), options.pop("random_state")
        weights = weights(values) if callable(weights) else weights
        if isinstance(weights, np.ndarray | list):
            weights = sparse.csr_array(np.asarray(weights))
        weights = by_position(weights, len(values))
        options["metric"] = _METRIC_NAMES.get(self.metric, self.metric)
        options["n_jobs"] = 1 if self.n_jobs is None else self.n_jobs
        options["seed"] = (
            seed if isinstance(seed, Integral) else check_random_state(seed).randint(2**31 - 1)
        )
        index = X.index if isinstance(X, pd.DataFrame) else None
        if self.metric in PRECOMPUTED:
            frame = pd.DataFrame(values, index, index)
        else:
            frame = pd.DataFrame(values, index, getattr(self, "feature_names_in_", None))
            options["columns"] = list(frame.columns)
        self.result_ = regionalize(frame, options.pop("n_clusters"), weights=weights, **options)
        self.labels_ = self.result_.labels.to_numpy(copy=True)
        self.n_clusters_ = self.result_.k
        return self

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.metric in PRECOMPUTED
        return tags
