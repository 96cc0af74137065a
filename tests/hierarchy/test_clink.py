from itertools import product

import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

import contigua


def is_ultrametric(d):
    return (d[:, None, :] <= np.maximum(d[:, :, None], d[None]) + 1e-12).all()


@pytest.mark.parametrize("order", ["given", "recommended"])
@pytest.mark.parametrize("seed", range(25))
def test_a_minimal_ultrametric_above_the_input(seed, order):
    rng = np.random.default_rng(seed)
    given = rng.permutation(6) + 1.0 if seed % 2 else rng.integers(1, 5, 10).astype(float)
    found = contigua.clink(given, metric="precomputed", order=order).cophenetic()
    assert (found >= given).all()
    assert is_ultrametric(squareform(found))
    # A minimal one takes only values of the input, so these are all its rivals.
    choices = [
        [v for v in set(given) if low <= v <= high] for low, high in zip(given, found, strict=True)
    ]
    rivals = [rival for rival in product(*choices) if is_ultrametric(squareform(rival))]
    assert rivals == [tuple(found)]


def test_on_larger_data_each_height_is_a_diameter():
    points = np.random.default_rng(0).normal(size=(200, 3))
    tree = contigua.clink(points, scale=None)
    for merge in tree.merges:
        assert merge.lower == pytest.approx(pdist(points[tree.members(merge.id)]).max())
    assert not np.allclose(tree.cophenetic(), hierarchy.cophenet(hierarchy.complete(points)))


def test_only_the_given_order_depends_on_the_rows():
    points = np.random.default_rng(0).normal(size=(40, 2))

    def tree(rows, order):
        back = np.argsort(rows)
        return squareform(contigua.clink(points[rows], order=order).cophenetic())[
            np.ix_(back, back)
        ]

    forward, backward = np.arange(40), np.arange(40)[::-1]
    assert not np.allclose(tree(forward, "given"), tree(backward, "given"))
    assert np.array_equal(tree(forward, "recommended"), tree(backward, "recommended"))
    scaled = points / points.std(axis=0)
    by_sum = np.argsort(squareform(pdist(scaled)).sum(axis=0))
    np.testing.assert_allclose(tree(by_sum, "given"), tree(forward, "recommended"))


def test_takes_more_rows_than_a_matrix_could_and_no_weights():
    points = np.random.default_rng(0).normal(size=(20_001, 1))
    assert contigua.clink(points, scale=None).merges[-1].lower == pytest.approx(np.ptp(points))
    with pytest.raises(TypeError, match="weights"):
        contigua.clink(points, weights="queen")
