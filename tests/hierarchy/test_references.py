"""Against other programs: mdendro, adespatial, SciPy and scikit-learn."""

import json
import math
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform
from sklearn.cluster import ward_tree
from support import naive
from support.maps import outside, random_graph

import contigua

FILES = ["adespatial_constrained", "mdendro_toy", "mdendro_ties", "mdendro_soils"]
STANDARD = ["ward", "single", "complete", "average", "weighted", "centroid", "median"]


def results_in(name):
    shipped = Path(__file__).parents[1] / "support" / "reference" / f"{name}.json"
    path = shipped if shipped.exists() else outside(f"reference/{name}.json")
    for case in json.loads(path.read_text())["cases"]:
        graph = None
        if "edges" in case:
            graph = nx.empty_graph(case["n"])
            graph.add_edges_from(case["edges"])
        for result in case["results"]:
            yield case, graph, result


@pytest.mark.parametrize("name", FILES)
@pytest.mark.slow
def test_every_reference_tree(name):
    for case, graph, result in results_in(name):
        method = result["method"]
        linkage = (
            contigua.Flexible(result["beta"], method != "flexible") if "beta" in result else method
        )
        metric = {"cityblock": "manhattan", None: "precomputed"}.get(
            case.get("metric"), "euclidean"
        )
        # A complete graph is no constraint, but takes the path that has no matrix.
        for weights in [graph] if graph else [None, nx.complete_graph(case["n"])]:
            tree = contigua.agglomerate(
                case.get("points") or case["condensed"],
                weights=weights,
                scale=None,
                metric=metric,
                linkage=linkage,
                digits=result["digits"],
            )
            naive.assert_same_merges(naive.merges_of(tree), result["merges"])
            np.testing.assert_allclose(tree.heights(), [m[2] for m in result["merges"]], atol=1e-9)
            for descriptor, value in result.get("descriptors", {}).items():
                assert tree.descriptors()[descriptor] == pytest.approx(value, abs=1e-8)


@pytest.mark.parametrize("name", FILES[:3])
def test_the_naive_implementation_is_right(name):
    for case, graph, result in results_in(name):
        if case["n"] > 20:
            continue
        power = 2 if result["method"] in naive.SQUARING else 1
        matrix = squareform(pdist(case["points"], case["metric"])) ** power
        scale = 10 ** (result["digits"] or 12)

        def rounded(value, power=power, scale=scale):
            return Fraction(
                math.floor(float(value) ** (1 / power) * scale * (1 + 1e-14) + 0.5), scale
            )

        merges = naive.multidendrogram(
            matrix, graph, result["method"], result.get("beta", 0), rounded
        )
        naive.assert_same_merges(sorted(merges), result["merges"])


@pytest.mark.parametrize("linkage", STANDARD)
@pytest.mark.parametrize("ties", ["group", "pair"])
def test_without_ties_equals_scipy(linkage, ties):
    points = np.random.default_rng(1).normal(size=(150, 5))
    tree = contigua.agglomerate(points, weights=None, scale=None, linkage=linkage, ties=ties)
    expected = hierarchy.linkage(points, linkage)
    np.testing.assert_allclose(tree.to_scipy(), expected)
    assert [merge.children for merge in tree.merges] == [tuple(row) for row in expected[:, :2]]
    np.testing.assert_allclose(tree.cophenetic(), hierarchy.cophenet(expected))
    assert not any(merge.tied for merge in tree.merges)


@pytest.mark.parametrize("seed", range(4))
def test_constrained_ward_equals_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    points, links = rng.normal(size=(600, 4)), nx.to_scipy_sparse_array(random_graph(600, rng))
    children, *_, heights = ward_tree(points, connectivity=links, return_distance=True)
    tree = contigua.agglomerate(points, weights=links, scale=None)
    assert [merge.children for merge in tree.merges] == [tuple(sorted(pair)) for pair in children]
    np.testing.assert_allclose(tree.heights(), heights)
