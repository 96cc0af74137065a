"""What pip is asked for on each system."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))


@pytest.mark.parametrize(
    ("system", "machine", "has_wheels"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_only_an_intel_mac_is_held_to_the_last_numba_made_for_it(system, machine, has_wheels):
    here = {"sys_platform": system, "platform_machine": machine}
    needs = [
        need.specifier
        for need in map(Requirement, PROJECT["project"]["dependencies"])
        if need.name == "numba" and (need.marker is None or need.marker.evaluate(here))
    ]
    assert all("0.62.1" in versions for versions in needs)
    assert all("0.63.0" in versions for versions in needs) == has_wheels
