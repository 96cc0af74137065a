import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from support.maps import GEORGIA, all_connected, groups

import contigua
from contigua import InputError


@pytest.fixture
def forest():
    """A tie of three with one more unit, a pair, and a dropped row."""
    frame = pd.DataFrame(
        {"v": [0, 2, 4, 7, np.nan, 20, 21]}, index=["a", "b", "c", "it's d", "e", "f", "g"]
    )
    graph = nx.path_graph(frame.index)
    return contigua.agglomerate(frame, weights=graph, scale=None, linkage="average", missing="drop")


pytestmark = pytest.mark.filterwarnings("ignore::contigua.DataWarning")


def test_ids_are_row_positions_and_then_merges(forest):
    assert [(m.id, m.children, m.size) for m in forest.merges] == [
        (7, (5, 6), 2),
        (8, (0, 1, 2), 3),
        (9, (3, 8), 4),
    ]
    assert forest.roots == (7, 9)
    assert forest.members(9).tolist() == [0, 1, 2, 3]
    assert forest.merges[-1] == forest.merges[2:][0]
    with pytest.raises(InputError, match="no node 4"):
        forest.members(4)


def test_cuts(forest):
    assert forest.counts.tolist() == [2, 3, 5, 6]
    assert forest.cut(3).to_dict() == {"a": 0, "b": 0, "c": 0, "it's d": 2, "e": -1, "f": 1, "g": 1}
    assert forest.cut(height=2).equals(forest.cut(3))
    assert forest.cut(height=99).equals(forest.cut(2))


@pytest.mark.parametrize(
    ("cut", "message"),
    [
        ({"k": 4}, "nearest counts are 3 and 5"),
        ({"k": 1}, "2 pieces"),
        ({"k": 7}, "only 6 units"),
        ({"k": 2.5}, "whole number"),
        ({}, "either k or height"),
        ({"k": 2, "height": 1}, "either k or height"),
    ],
)
def test_refused_cuts(forest, cut, message):
    with pytest.raises(InputError, match=message):
        forest.cut(**cut)


def test_exports(forest):
    assert forest.to_newick() == "('it''s d':5,(a:2,b:2,c:2):3);\n(f:1,g:1);"
    graph = forest.to_networkx()
    assert nx.is_branching(graph)
    assert set(graph[8]) == {0, 1, 2}
    assert graph.nodes[8] == {"size": 3, "lower": 2, "upper": 4}
    assert graph.nodes[5]["label"] == "f"
    table = forest.to_frame()
    assert table["clusters"].tolist() == [5, 3, 2]
    assert table.loc[8, ["lower", "upper", "lifetime", "tied"]].tolist() == [2, 4, 3, True]
    matrix = forest.to_scipy()
    assert hierarchy.is_valid_linkage(matrix)
    assert hierarchy.fcluster(matrix, 5, "distance").tolist() in (
        [1, 1, 1, 1, 2, 2],
        [2, 2, 2, 2, 1, 1],
    )


def test_cophenetic_distances_stay_within_pieces(forest):
    assert forest.cophenetic()[:5].tolist() == [2, 2, 5, np.inf, np.inf]
    expected = np.corrcoef([2, 4, 7, 2, 5, 3, 1], [2, 2, 5, 2, 5, 5, 1])[0, 1]
    assert forest.cophenetic_correlation() == pytest.approx(expected)


def test_a_deep_tree_exports_without_recursion():
    values = np.cumsum(np.arange(3000.0))[:, None]
    tree = contigua.agglomerate(values, weights=nx.path_graph(3000), linkage="single")
    assert tree.to_newick().count("(") == 2999


def test_cuts_are_nested_connected_and_largest_first(georgia):
    tree, graph = (
        contigua.agglomerate(georgia, columns=GEORGIA),
        contigua.contiguity(georgia).to_networkx(),
    )
    assert tree.reversals
    for k in range(1, 12):
        coarse, fine = tree.cut(k), tree.cut(k + 1)
        assert len(groups(fine) - groups(coarse)) == 2
        assert all_connected(graph, coarse)
        assert coarse.value_counts().sort_index().is_monotonic_decreasing


def test_what_a_tree_returns_cannot_change_it(forest):
    forest.heights()[:] = 0
    forest.counts[:] = 0
    assert forest.merges[0].lower == 1
    assert forest.cut(2).max() == 1
