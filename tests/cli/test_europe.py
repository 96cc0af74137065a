import functools
import hashlib
import http.server
import threading
from pathlib import Path

import pandas as pd
import pytest
from support.command import cli, facts, refusal
from support.maps import groups, outside

import contigua
from contigua._europe import data, study


@pytest.fixture
def no_indicators(monkeypatch, tmp_path):
    monkeypatch.delenv("CONTIGUA_DATA", raising=False)
    monkeypatch.setattr(data.pooch, "os_cache", lambda name: tmp_path / "cache")


@pytest.fixture
def author(no_indicators, monkeypatch):
    """A loopback server in the author's place; yields the paths that were asked for."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    Path("served").mkdir()
    Path("served/Europe.csv").write_text("stand-in")
    with http.server.HTTPServer(
        ("127.0.0.1", 0), functools.partial(Handler, directory="served")
    ) as server:
        threading.Thread(target=server.serve_forever).start()
        monkeypatch.setattr(data, "URL", f"http://127.0.0.1:{server.server_port}/Europe.csv")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield asked
        server.shutdown()


@pytest.mark.slow
def test_the_papers_tables():
    path = outside("europe/Europe.csv")
    assert hashlib.sha256(path.read_bytes()).hexdigest() == data.SHA256
    found = facts("europe", "--data", path)
    table3, table4 = (pd.DataFrame(found[name]).T for name in ("table3", "table4"))
    expected = [2.896532, 2.801164, 3.030907, 3.022999]
    assert table4.rescored.tolist()[:4] == pytest.approx(expected, abs=5e-7)
    assert table4.ours.tolist()[:3] == pytest.approx(expected[:3], abs=5e-7)
    assert table3.loc["Ward"].tolist() == pytest.approx(
        [2.896532, 2.801164, 3.030907, 3.030907], abs=5e-7
    )
    assert len(table3) == 21
    assert (table3.filter(like="Pmin").to_numpy() <= table3.filter(like="P0").to_numpy()).all()


@pytest.mark.slow
def test_the_optimum_is_shown_beside_the_papers(monkeypatch):
    monkeypatch.setenv("CONTIGUA_DATA", str(outside("europe/Europe.csv").parents[1]))
    assert "P = 2.956118, against the paper's 3.023" in cli("europe").stdout


@pytest.mark.parametrize("seed", range(10))
def test_normal_finds_the_optimum(seed):
    layer = data.with_indicators(data.countries(), outside("europe/Europe.csv"))
    result = contigua.regionalize(
        layer, 6, columns=data.INDICATORS, metric="pearson", seed=seed, **study.relation()
    )
    assert result.objective == pytest.approx(2.956118, abs=5e-7)
    assert {"FRA", "LUX", "U.K."} in groups(result.labels.set_axis(layer.code))


def test_without_the_file_the_printed_partitions_are_mapped(no_indicators):
    shown = cli("europe", "--out", "europe").stdout
    page = Path("europe/report.html").read_text()
    for text in (shown, page):
        assert "not recomputed" in text
        assert "--download" in text
        assert "2.956" not in text.split("<img")[0]
    assert page.count("<img alt=") == 4


def test_the_download_happens_on_request_and_once(author, monkeypatch):
    monkeypatch.setattr(data, "SHA256", hashlib.sha256(b"stand-in").hexdigest())
    assert data.find_indicators(None, download=False) is None
    found = {data.find_indicators(None, download) for download in (True, True, False)}
    assert [path.read_text() for path in found] == ["stand-in"]
    assert author == ["/Europe.csv"]


def test_a_download_with_the_wrong_checksum_is_not_kept(author):
    assert "--data" in refusal("europe", "--download")
    assert data.find_indicators(None, download=False) is None


def test_a_file_in_another_order_is_not_misread():
    lines = outside("europe/Europe.csv").read_text().strip().splitlines()
    Path("short.csv").write_text("\n".join(lines[:-1]))
    Path("turned.csv").write_text("\n".join(lines[:3] + lines[:2:-1]))
    for name in ("short.csv", "turned.csv"):
        assert "order of the paper's Table 2" in refusal("europe", "--data", name)
