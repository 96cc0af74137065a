"""The terminal and the report use words that a geographer knows."""

from pathlib import Path

import pytest
from support.command import cli
from support.maps import grid


@pytest.fixture(autouse=True)
def _layer():
    grid(2, 2, crs=3857).assign(a=[0, 2, 10, 14]).to_parquet("in.parquet")


@pytest.mark.parametrize(
    ("criterion", "words"),
    [("ssq", "variation within regions = 10 "), ("diameter", "difference within a region = 4 ")],
)
def test_the_criterion_is_named(criterion, words):
    run = f"run in.parquet -k 2 -c a --scale none --effort none --criterion {criterion}"
    assert words in cli(*run.split()).stdout


def test_a_criterion_far_below_its_start_keeps_its_digits():
    grid(1, 4, crs=3857).assign(a=[0, 1.5, 99, 100], old=[0, 0, 0, 1]).to_parquet("row.parquet")
    run = "run row.parquet -k 2 -c a --scale none --effort cludia --init old"
    assert "= 1.625 (before the search 6,436)" in cli(*run.split()).stdout


def test_one_unit_is_singular():
    cli("run", "in.parquet", "-k", 4, "--size", "1:1", "--effort", "none", "--report", "r.html")
    page = Path("r.html").read_text(encoding="utf-8")
    assert "Give every region exactly 1 unit." in page
    assert "The regions have 1 unit each." in page


def test_a_scan_explains_its_columns_and_shows_no_empty_one():
    assert "r2: the share of" in cli("scan", "in.parquet", "-k", "2:3").stdout
    assert "nan" not in cli("scan", "in.parquet", "-k", "2:3", "--criterion", "distance").stdout
