"""Large maps: beside a peer, on two workers, under a floor, and at the size of a census."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import joblib
import numpy as np
from distributed import Client

import contigua
from benchmarks.cases import generated_map, generated_polygons
from benchmarks.measuring import python, table, timed
from benchmarks.peers import scikit_learn_ward

_COPY = (
    "import sys, geopandas; source, target = sys.argv[1:];"
    "geopandas.read_file(source, use_arrow=True).to_file(target, use_arrow=True)"
)
# Six columns that are each a smooth field plus noise, on a grid of 2,000 by 4,000 rook neighbours.
_CENSUS = """
import numpy as np, contigua
from scipy import sparse
rng = np.random.default_rng(0)
paths = (sparse.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1]) for n in (4000, 2000))
links = sparse.kronsum(*paths, "csr").astype(bool)
places = np.column_stack(np.divmod(np.arange(8_000_000), 4000)) / 3000
values = np.sin(places @ rng.normal(0, 6, (2, 6))) + rng.normal(0, 0.5, (8_000_000, 6))
del places
print(f"{1 - contigua.regionalize(values, 50, weights=links, progress=True).r2:.4f}")
"""


def large() -> None:
    def rows() -> Iterator[list[object]]:
        generated_map(20_000).regionalize(20)  # compiles
        for n in (25_000, 100_000, 400_000):
            case = generated_map(n)
            ours, seconds = timed(partial(case.regionalize, 20))
            peer: list[object] = ["", ""]
            if n <= 100_000:
                theirs, their_seconds = timed(partial(scikit_learn_ward, case, 20))
                peer = [case.summary(theirs, 20), f"{seconds / their_seconds:.2f}"]
            yield [f"{n:,}", case.summary(ours, 20), f"{seconds:.1f}", *peer]

    table(["units", "score (cut links)", "seconds", "scikit-learn", "our time / its time"], rows())


def workers() -> None:
    case = generated_map(300_000)
    generated_map(20_000).regionalize(20)  # compiles
    run = partial(timed, clock=time.perf_counter)
    ways = {f"`n_jobs={n}`": run(partial(case.regionalize, 20, n_jobs=n)) for n in (1, 2)}
    cluster = Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, joblib.parallel_config(backend="dask"):
        generated_map(20_000).regionalize(20)  # loads the kernels into the workers
        ways["Dask, two processes"] = run(partial(case.regionalize, 20))
    alone, longest = ways["`n_jobs=1`"]
    table(
        ["300,000 units, k = 20", "wall time", "speed-up", "same labels"],
        (
            [way, f"{seconds:.1f} s", f"{longest / seconds:.2f}x", (labels == alone).all()]
            for way, (labels, seconds) in ways.items()
        ),
    )


def floors() -> None:
    def run(n: int, share: float) -> tuple[str, float]:
        case, k = generated_map(n), n // 10
        case.frame["pop"] = np.random.default_rng(0).lognormal(0, 0.5, n)
        bounds = {"pop": (share * case.frame["pop"].sum() / k, None)} if share else None
        labels, seconds = timed(partial(case.regionalize, k, bounds=bounds))
        return case.summary(labels, k), seconds

    run(12_000, 0.8)  # compiles
    free, bounded = run(80_000, 0.0), run(80_000, 0.8)
    table(
        ["80,000 units, k = 8,000", "score (cut links)", "time"],
        [
            ["no floor", free[0], f"{free[1]:.1f} s"],
            ["a floor at 80% of the mean", bounded[0], f"{bounded[1] / free[1]:.1f} times that"],
        ],
    )


def counts() -> None:
    def rows() -> Iterator[list[object]]:
        case = generated_map(200_000)
        case.frame["pop"] = np.random.default_rng(0).lognormal(0, 1, 200_000)
        for times in (1, 1000):
            floor = times * case.frame["pop"].mean()
            options = {
                "columns": case.columns,
                "weights": case.links,
                "bounds": {"pop": (floor, None)},
            }
            found, seconds = timed(partial(contigua.regionalize, case.frame, "max", **options))
            yield [f"{times:,}", f"{found.k:,}", f"{found.k / found.k_limit:.1%}", f"{seconds:.0f}"]

    table(["floor, in mean units", "regions", "of the limit", "seconds"], rows())


def files() -> None:
    def rows(folder: Path) -> Iterator[list[object]]:
        for n, flags in ((300_000, "-j 2"), (1_000_000, "-j 2 --solid")):
            source, copy, output = (folder / f"{name}{n}.gpkg" for name in ("in", "copy", "out"))
            generated_polygons(n).to_file(source, use_arrow=True)
            plain = python("-c", _COPY, source, copy).seconds
            run = python("-m", "contigua", "run", source, "-k", 20, "-o", output, *flags.split())
            figures = (
                f"{run.seconds:.0f} s",
                f"{run.seconds / plain:.1f}",
                f"{run.gigabytes:.2f} GB",
            )
            yield [f"{n:,}, `{flags}`", *figures]

    with TemporaryDirectory() as folder:
        heading = ["polygons", "wall time", "over reading and writing them", "peak memory"]
        table(heading, rows(Path(folder)))


def census() -> None:
    run = python("-c", _CENSUS)
    cells = [run.output.split()[-1], f"{run.seconds:.0f} s", f"{run.gigabytes:.1f} GB"]
    table(
        ["units, k", "score", "wall time", "peak memory", "stages announced"],
        [["8,000,000, 50", *cells, run.output.count(" ...")]],
    )
