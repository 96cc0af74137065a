import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from sklearn import preprocessing
from support.maps import grid

import contigua
from contigua import InputError, dissimilarities

RNG = np.random.default_rng(0)
VALUES = RNG.gamma(2, size=(20, 5)) * [1, 10, 100, 1, 1]
FLAGS = RNG.random((20, 9)) < 0.4
Z = preprocessing.scale(VALUES)


@pytest.mark.parametrize(
    ("metric", "data", "expected"),
    [
        ("euclidean", VALUES, pdist(Z)),
        ("sqeuclidean", VALUES, pdist(Z, "sqeuclidean")),
        ("manhattan", VALUES, pdist(Z, "cityblock")),
        ("chebyshev", VALUES, pdist(Z, "chebyshev")),
        ("canberra", VALUES.round(), pdist(VALUES.round(), "canberra")),
        ("mahalanobis", VALUES, pdist(VALUES, "mahalanobis")),
        ("matching", FLAGS, pdist(FLAGS, "hamming")),
        ("jaccard", FLAGS, pdist(FLAGS, "jaccard")),
        ("pearson", VALUES, pdist(Z, "correlation") / 2),
        ("pearson_unsigned", VALUES, np.sqrt(1 - (1 - pdist(Z, "correlation")) ** 2)),
    ],
)
def test_equals_scipy_and_runs_as_its_matrix_would(metric, data, expected):
    np.testing.assert_allclose(
        squareform(dissimilarities(data, metric=metric)), expected, atol=1e-12
    )
    kind = "precomputed_squared" if metric in ("sqeuclidean", "pearson") else "precomputed"
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5))
    direct = contigua.regionalize(data, 3, weights=graph, metric=metric, effort="none")
    given = contigua.regionalize(
        expected, 3, weights=graph, metric=kind, init=direct.labels, effort="none"
    )
    np.testing.assert_allclose(direct.tree.heights(), given.tree.heights(), atol=1e-9)
    assert (direct.objective, direct.r2) == pytest.approx((given.objective, given.r2))
    assert direct.stability(runs=2).between(0, 1).all()
    assert given.stability(runs=2).between(0, 1).all()


@pytest.mark.parametrize(
    ("scale", "scaler"),
    [
        ("zscore", preprocessing.scale),
        ("minmax", preprocessing.minmax_scale),
        ("robust", preprocessing.robust_scale),
        (None, np.array),
    ],
)
def test_scaling_equals_scikit_learn(scale, scaler):
    np.testing.assert_allclose(
        squareform(dissimilarities(VALUES, scale=scale)), pdist(scaler(VALUES))
    )


def test_a_labelled_matrix_is_matched_by_id_and_can_carry_shapes():
    layer = grid().set_index("key")
    table = dissimilarities(layer)
    scrambled = table.sample(frac=1, random_state=0).sample(frac=1, axis=1, random_state=1)
    expected = contigua.regionalize(layer, 4, effort="cludia")
    found = contigua.regionalize(
        scrambled, 4, metric="precomputed", weights=contigua.contiguity(layer), effort="cludia"
    )
    assert found.objective == pytest.approx(expected.objective)
    with_shapes = contigua.regionalize(
        layer.join(scrambled), 4, metric="precomputed", effort="cludia"
    )
    assert with_shapes.labels.equals(found.labels.sort_index())
    with_shapes.save_report("report.html")


def spoiled(value, both=True):
    table = pd.DataFrame(squareform([1.0, 2, 3]), list("abc"), list("abc"))
    table.loc["a", "c"] = value
    table.loc["c", "a"] = value if both else 2
    return table


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (spoiled(5, both=False), {}, r"symmetric.*\(a, c\) has 5 and \(c, a\) has 2"),
        (spoiled(-1), {}, r"negative.*\(a, c\)"),
        (spoiled(np.nan), {}, r"finite.*\(a, c\)"),
        (spoiled(np.inf), {}, r"finite.*\(a, c\)"),
        (spoiled(2) + 1, {}, r"diagonal.*\(a, a\)"),
        (spoiled(2).rename(columns={"c": "x"}), {}, "none for: c"),
        (np.ones(4), {}, r"n\(n - 1\)/2"),
        (np.ones((2, 3)), {}, "square"),
        (spoiled(2), {"scale": "zscore"}, "cannot be scaled"),
        (-VALUES, {"metric": "canberra"}, "0 or more"),
        (VALUES, {"metric": "canberra", "scale": "zscore"}, "scale=None"),
        (VALUES, {"metric": "jaccard"}, "0 or 1"),
        (VALUES, {"metric": "matching"}, "0 or 1"),
        (-VALUES, {"metric": "chisquare"}, "counts"),
        ([[1, 2], [0, 0]], {"metric": "chisquare"}, "rows 1 add up to zero"),
        ([[1, 2], [3, 3]], {"metric": "pearson", "scale": None}, "rows 1 have one value"),
        (
            np.c_[VALUES, VALUES[:, 0] + VALUES[:, 3]],
            {"metric": "mahalanobis"},
            "of 0, 3, 5 is singular",
        ),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(InputError, match=message):
        contigua.agglomerate(data, weights=None, **{"metric": "precomputed"} | options)
