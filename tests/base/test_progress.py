"""Progress, cancelling, and where warnings point."""

import json
import threading
import warnings

import numpy as np
import pytest
from support.command import cli
from support.maps import grid

import contigua
from contigua._base import background, progress
from contigua._search.context import Context


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_function_hears_each_stage_on_the_calling_thread(n_jobs):
    calls = []

    def listen(stage, share):
        calls.append((stage, share, threading.current_thread()))

    layer = grid(25, 25)
    heard = contigua.regionalize(layer, 9, n_jobs=n_jobs, progress=listen)
    assert heard.labels.equals(contigua.regionalize(layer, 9).labels)
    stages = list(dict.fromkeys(stage for stage, _, _ in calls))
    refining = "Refining the regions"
    assert stages == [
        "Finding neighbours",
        "Checking the map",
        "Building the tree",
        refining,
        "Checking the shapes",
    ]
    assert {thread for _, _, thread in calls} == {threading.current_thread()}
    shares = [share for stage, share, _ in calls if stage == refining and share is not None]
    assert shares == sorted(shares)
    assert any(0 < share < 1 for share in shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("repeats", [False, True])
def test_what_the_function_raises_stops_every_thread(n_jobs, repeats, monkeypatch):
    class Enough(Exception):
        pass

    spend, spent, cancelled = Context.spend, [], threading.Event()

    def counting(context, steps=0.0):
        spent.append(cancelled.is_set())
        spend(context, steps)

    def impatient(stage, share):
        if len(spent) > 20:
            raise Enough

    layer, before = grid(30, 30), set(threading.enumerate())
    result = contigua.regionalize(layer, 9) if repeats else None
    monkeypatch.setattr(Context, "spend", counting)
    with pytest.raises(Enough):
        if repeats:
            result.stability(runs=50, n_jobs=n_jobs, progress=impatient)
        else:
            contigua.regionalize(layer, 9, effort="thorough", n_jobs=n_jobs, progress=impatient)
    cancelled.set()
    for thread in set(threading.enumerate()) - before:
        thread.join()
    assert sum(spent) <= n_jobs  # Each worker may finish the slice that it is in.


@pytest.mark.parametrize("threads", [1, 2])
def test_slices_keep_their_order_and_heed_a_cancel(threads, monkeypatch):
    monkeypatch.setattr(background, "_SLICE", 3)
    numbers, signals, begun = np.arange(100), background.current_signals(), []
    assert background.in_slices(np.add, numbers, numbers, threads=threads).tolist() == [
        *range(0, 200, 2)
    ]

    def cancelling(part):
        begun.append(part)
        signals[background.CANCELLED] = 1
        return part

    with pytest.raises(background.Cancelled):
        background.obeying(
            signals, lambda: background.in_slices(cancelling, numbers, threads=threads)
        )
    assert len(begun) <= threads


def test_progress_as_json(short_searches):
    grid(25, 25, crs=3857).assign(constant=1).to_file("in.gpkg")
    lines = cli("run", "in.gpkg", "-k", 9, "--progress", "json").stderr.splitlines()
    objects = [json.loads(line) for line in lines]
    assert {"stage": "Refining the regions", "share": 1.0} in objects
    assert any("Using 3 columns" in one.get("notice", "") for one in objects)
    assert any("constant" in one.get("warning", "") for one in objects)
    failed = cli("run", "in.gpkg", "-k", 999, "--progress", "json", code=2).stderr
    assert "Lower k" in json.loads(failed.splitlines()[-1])["error"]


def test_a_log_names_a_stage_once_however_many_searches_there_are(capsys, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "0")
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.0)
    for _ in range(2):  # The next run has its own lines.
        with progress.showing(True):
            for label in ("Refining", "Refining", "Drawing", "Refining"):
                before = set(threading.enumerate())
                with progress.stage(label):
                    for timer in set(threading.enumerate()) - before:
                        timer.join()
        assert capsys.readouterr().err == "Refining ...\nDrawing ...\n"


def test_a_terminal_loses_the_bar_as_its_stage_ends(capsys, monkeypatch):
    """Results may be printed at once, and would keep it on the screen."""
    for name, value in (("FORCE_COLOR", "1"), ("TTY_COMPATIBLE", "1"), ("TERM", "xterm")):
        monkeypatch.setenv(name, value)
    with progress.showing(True):
        with progress.stage("Refining"):
            pass
        erased, _, shown = capsys.readouterr().err.rpartition("\x1b[2K")
    assert "Refining" in erased
    assert "Refining" not in shown


def test_warnings_point_at_the_callers_line():
    layer = grid(crs=4326).assign(constant=1, far=float("inf"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = layer.contigua.regionalize(2, columns=["a", "constant"], effort="none")
        result.save("out.geojson")  # This one arises on another thread.
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert caught[1].lineno == caught[0].lineno + 1
