"""The figures of Fernández and Gómez (2008) and of Silva's lectures (2023)."""

import json

import numpy as np
import pytest
from support.maps import outside

import contigua

TOY = [[0], [2], [4], [7]]
SIX = [[0, 0], [0.5, 0.5], [0.85, 0.5], [1.75, 0.25], [2.75, 1], [3.25, 1]]


def tree_of(data, linkage, **options):
    return contigua.agglomerate(data, weights=None, scale=None, linkage=linkage, **options)


@pytest.mark.parametrize(
    ("linkage", "natural", "root"), [("average", 8 / 3, 5), ("single", 2, 3), ("complete", 4, 7)]
)
def test_toy_graph(linkage, natural, root):
    tree = tree_of(TOY, linkage)
    assert [(m.children, m.lower, m.upper) for m in tree.merges] == [
        ((0, 1, 2), 2, 4),
        ((3, 4), root, root),
    ]
    assert tree.heights("natural") == pytest.approx([natural, root])


def test_toy_ward_root_in_squares():
    assert tree_of(TOY, "ward", metric="sqeuclidean").merges[-1].lower == pytest.approx(37.5)


def test_toy_by_pairs_is_one_of_the_papers_dendrograms():
    tree = tree_of(TOY, "average", ties="pair")
    merges = [(m.children, m.lower, m.tied) for m in tree.merges]
    assert merges == [((0, 1), 2, True), ((2, 3), 3, True), ((4, 5), 4.5, False)]
    assert "canonical order" in tree.notices[-1]


def test_soils():
    cases = json.loads(outside("reference/mdendro_soils.json").read_text())["cases"]
    soils = {case["name"]: case["condensed"] for case in cases}
    tree = tree_of(soils["soils"], "complete", metric="precomputed")
    (tie,) = [merge for merge in tree.merges if len(merge.children) > 2]
    assert tie.children == (2, 14, 19)
    assert (tie.lower, tie.upper) == pytest.approx((0.186, 0.206))
    coarse = tree_of(soils["soils_truncated_2"], "complete", metric="precomputed")
    assert sum(len(merge.children) > 2 for merge in coarse.merges) == 3


def test_six_points():
    tree = tree_of(SIX, "single")
    assert tree.heights().round(3).tolist() == [0.35, 0.5, 0.707, 0.934, 1.25]
    assert tree.cut(2).tolist() == tree.cut(height=1.1).tolist() == [0, 0, 0, 0, 1, 1]
    assert round(tree.cophenetic_correlation(), 2) == 0.82
    assert round(tree.cophenetic_correlation("spearman"), 2) == 0.84
    assert tree.lifetimes[7] == pytest.approx(1.25 - 0.5)


def test_ward_on_1_2_4_8():
    squares = tree_of([[1], [2], [4], [8]], "ward").heights() ** 2
    assert squares == pytest.approx([1, 25 / 3, 578 / 12])
    assert squares.sum() / 2 == pytest.approx(4 * np.var([1, 2, 4, 8]))


def test_centroid_reversal():
    tree = tree_of([[0, 0], [8, 0], [4, 7.5]], "centroid")
    assert tree.heights().tolist() == [8, 7.5]
    assert tree.reversals == (4,)
    assert tree.cut(height=7.7).nunique() == 3


def test_chi_square_table():
    counts = [
        [688, 280, 10, 11, 11],
        [730, 31, 190, 8, 41],
        [798, 74, 38, 31, 59],
        [17, 13, 11, 15, 944],
        [15, 222, 20, 648, 95],
    ]
    printed = [
        1.0536310,
        0.6297091,
        2.3154271,
        1.9780231,
        0.6780536,
        2.2966246,
        2.2030640,
        2.1925680,
        2.0546442,
        2.5094977,
    ]
    table = contigua.dissimilarities(counts, metric="chisquare").to_numpy()
    assert table[np.triu_indices(5, 1)] == pytest.approx(printed, abs=1e-7)


@pytest.mark.parametrize(("metric", "expected"), [("matching", 6 / 16), ("jaccard", 6 / 7)])
def test_two_species(metric, expected):
    spots = np.zeros((2, 16))
    spots[0, [1, 2, 3, 13]] = spots[1, [1, 4, 9, 15]] = 1
    assert contigua.dissimilarities(spots, metric=metric).iloc[0, 1] == pytest.approx(expected)
