"""With missing="zero", a run is the one on data that hold those zeros."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.command import facts, refusal
from support.maps import grid, halves

import contigua


@pytest.mark.parametrize(
    "options",
    [
        {"columns": ["a", "b"]},
        {"columns": ["a", "kind"]},
        {"columns": ["a", "code"]},
        {"columns": "a", "sample_weight": "b"},
        {"columns": "b", "bounds": {"b": (9000, None)}},
        {"criterion": "border", "balance": {"b": 0.5}},
    ],
    ids=str,
)
def test_gaps_are_zeros(options):
    layer = grid(5, 6).assign(kind=[*"xyz"] * 10, code=pd.Categorical([0, 1] * 15))
    gaps = layer.copy()
    gaps.loc[[3, 10, 17], ["a", "b", "kind", "code"]] = None
    zeros, before = gaps.fillna({"a": 0, "b": 0, "kind": "0", "code": 0}), gaps.copy()
    result = contigua.regionalize(gaps, 3, effort="cludia", missing="zero", **options)
    expected = contigua.regionalize(zeros, 3, effort="cludia", **options)
    pd.testing.assert_series_equal(result.labels, expected.labels)
    pd.testing.assert_frame_equal(result.summary(), expected.summary())
    assert any("as 0 in" in notice and "3 rows: Cell 3" in notice for notice in result.notices)
    assert gaps.equals(before)


def test_places_with_no_sales_have_no_row():
    halves().to_parquet("in.parquet")
    rows = [f"{key},{100 + key}" for key in range(1, 37) if key % 3]
    Path("sales.csv").write_text("\n".join(["UID,sales", *rows]))
    words = "run in.parquet --join sales.csv --id UID -k 2 --criterion border --effort cludia"
    words = [*words.split(), "--balance", "sales=20%"]
    assert "--missing zero" in refusal(*words)
    found = facts(*words, "--missing", "zero")
    assert (found["units"], found["dropped"]) == (36, 0)
    total = np.sum([region["totals"]["sales"] for region in found["regions"]])
    assert total == pd.read_csv("sales.csv").sales.sum()
