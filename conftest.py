"""Fixtures for the tests, and for the examples in docstrings."""

import os
from pathlib import Path

import geopandas as gpd
import libpysal
import matplotlib
import pandas as pd
import pytest

import contigua
from contigua._search import tuning

matplotlib.use("Agg")
if os.environ.get("CONTIGUA_DATA"):  # tests change the working folder
    os.environ["CONTIGUA_DATA"] = str(Path(os.environ["CONTIGUA_DATA"]).resolve())


@pytest.fixture(scope="session")
def _georgia():
    return gpd.read_file(libpysal.examples.get_path("G_utm.shp")).set_crs(26916)


@pytest.fixture
def georgia(_georgia):
    return _georgia.copy()


@pytest.fixture
def short_searches(monkeypatch):
    """For tests of what a search must give however long it runs."""
    monkeypatch.setattr(tuning, "SMALL_MAP_STEPS", 5e5)
    monkeypatch.setattr(tuning, "MIDDLE_MAP_STEPS", 2e6)
    monkeypatch.setattr(tuning, "REPAIR_STEPS_PER_UNIT", 500)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch, doctest_namespace, georgia, request):
    monkeypatch.chdir(tmp_path)
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(contigua=contigua, georgia=georgia, pd=pd, Path=Path)
        doctest_namespace.update(request.getfixturevalue("_results"))


@pytest.fixture(scope="session")
def _results(_georgia):
    """Those that the docstrings of `Regionalization` and `Tree` make, for their methods."""
    return {
        "result": contigua.regionalize(_georgia, 3, columns=["PctPov"], effort="none"),
        "tree": contigua.agglomerate(
            [[0], [2], [4], [7]], weights=None, scale=None, linkage="average"
        ),
    }


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has every outside file and a browser, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report
