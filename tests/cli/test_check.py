"""`check` finds whatever a run refuses before its search."""

import numpy as np
import pytest
from support.command import cli, facts, refusal
from support.maps import halves


@pytest.fixture(autouse=True)
def _layer():
    layer, at = halves(), np.arange(36)
    layer.assign(
        kind=[None, *"ab" * 17, "a"],
        gap=layer.income.mask(at == 5),
        text=["secret", *map(str, range(35))],
        signed=at - 1,
        nobody=0,
        side=at % 6 // 3,
        stripe=at % 2,
        pair=["x", *[None] * 34, "x"],
    ).to_parquet("in.parquet")


@pytest.mark.parametrize(
    "flags",
    [
        "-c kind",
        "-c income,text",
        "-c gap --missing neighbours --weights none",
        "-c kind --missing drop --metric pearson",
        "-c signed,income --metric chisquare",
        "-c income --sample-weight signed",
        "-c income --sample-weight nobody",
        "-c income --sample-weight UID --linkage flexible",
        "-c income --bound gap=1: --missing neighbours",
        "-c income --bound signed=1:",
        "-c income --size :10",
        "-c income --within side --together pair",
        "-c income --within stripe",
        "-c income --fixed UID",
        "-c income --init stripe",
    ],
)
def test_it_gives_the_refusal_of_the_run(flags):
    words = ["in.parquet", "-k", 2, *flags.split()]
    reason = refusal("run", *words).partition("Error: ")[2].strip()
    assert facts("check", *words)["refusals"] == [reason]
    shown = cli("check", *words).stdout
    assert f"- {reason}" in shown
    assert "Nothing to fix" not in shown


def test_it_goes_on_after_a_refusal():
    found = facts("check", "in.parquet", "-c", "text,kind,gap", "--sample-weight", "signed")
    negative, text, gaps = found["refusals"]
    assert "cannot be negative" in negative
    assert "'secret'" in text
    assert "'kind' (1 row: 0), 'gap' (1 row: 5)" in gaps
    assert (found["missing"], found["links"]) == ({"kind": [0], "gap": [5]}, 110)


def test_with_no_k_it_finds_what_holds_for_any():
    (reason,) = facts("check", "in.parquet", "-c", "income", "--size", "40:")["refusals"]
    assert "the map has 36" in reason


@pytest.mark.parametrize(
    "flags", ["-c kind --missing drop", "--criterion border --balance UID=10% -k 2 --within side"]
)
def test_what_a_run_takes_needs_no_fix(flags):
    assert "Nothing to fix" in cli("check", "in.parquet", *flags.split()).stdout


@pytest.mark.parametrize("flags", ["-c nosuch", "--weights nosuch.gal", "--add-link 0,99"])
def test_a_flag_that_cannot_be_used_is_an_error(flags):
    assert refusal("check", "in.parquet", *flags.split())
