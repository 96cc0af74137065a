"""Time and memory."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import higra
import numpy as np
import pygeoda
from libpysal.graph import Graph
from scipy import sparse
from scipy.cluster import hierarchy
from sklearn.cluster import ward_tree

import contigua
from benchmarks.cases import Case, generated_map, generated_polygons, real_map, skewed_map
from benchmarks.measuring import python, table, timed
from benchmarks.peers import geoda_weights

_HEADING = ["work", "contigua", "peer", "speed-up"]
_STANDARD = ("ward", "single", "complete", "average", "weighted", "centroid", "median")


def _row(work: str, ours: float, peer: str, theirs: float) -> list[object]:
    return [work, f"{ours:.3g} s", f"{peer} {theirs:.3g} s", f"{theirs / ours:.2f}x"]


def _tree_seconds(case: Case, linkage: str, repeats: int = 3) -> float:
    return timed(
        partial(contigua.agglomerate, case.values, weights=case.links, linkage=linkage), repeats
    )[1]


def _higra_seconds(case: Case, repeats: int) -> float:
    graph = higra.UndirectedGraph(len(case.frame))
    graph.add_edges(*sparse.triu(case.links).nonzero())
    return timed(partial(higra.binary_partition_tree_ward_linkage, graph, case.values), repeats)[1]


def trees() -> None:
    def rows() -> Iterator[list[object]]:
        case = generated_map(100_000)
        ours = _tree_seconds(case, "ward")
        yield _row("Ward tree, 100,000 units", ours, "Higra", _higra_seconds(case, 3))
        theirs = timed(partial(ward_tree, case.values, connectivity=case.links))[1]
        yield _row(
            "Ward tree, 100,000 units", _tree_seconds(case, "ward", 1), "scikit-learn", theirs
        )
        case = generated_map(1_000_000)
        ours = _tree_seconds(case, "ward", 1)
        yield _row("Ward tree, 1,000,000 units", ours, "Higra", _higra_seconds(case, 1))
        tied = np.random.default_rng(0).integers(0, 20, (4000, 6)).astype(float)
        for linkage in _STANDARD:
            ours = timed(
                partial(contigua.agglomerate, tied, weights=None, scale=None, linkage=linkage), 5
            )[1]
            theirs = timed(partial(hierarchy.linkage, tied, linkage), 5)[1]
            yield _row(f"{linkage}, 4,000 units, ties, no constraint", ours, "SciPy", theirs)
        case = real_map("counties")
        for linkage in ("complete", "average"):
            schc = partial(
                pygeoda.schc,
                10,
                geoda_weights(case),
                case.values.T.tolist(),
                linkage,
                scale_method="raw",
            )
            yield _row(
                f"{linkage} tree, counties",
                _tree_seconds(case, linkage),
                "pygeoda",
                timed(schc, 3)[1],
            )

    table(_HEADING, rows())


def skewed() -> None:
    def row(name: str, make: Callable[[int], Case]) -> list[object]:
        small, big = (_tree_seconds(make(n), "ward") for n in (16_000, 160_000))
        return [name, f"{small:.3f} s", f"{big:.2f} s", f"{big / small:.0f}"]

    table(
        ["Ward tree", "16,000 units", "160,000 units", "ratio"],
        [row("smooth fields", generated_map), row("skewed noise", skewed_map)],
    )


def ties() -> None:
    side = 400
    y, x = np.divmod(np.arange(side**2), side)
    path = sparse.diags_array([np.ones(side - 1)] * 2, offsets=[-1, 1])

    def slowest(*columns: np.ndarray) -> str:
        build = partial(
            contigua.agglomerate, np.column_stack(columns), weights=sparse.kronsum(path, path)
        )
        runs = (partial(build, linkage=linkage) for linkage in _STANDARD)
        return f"{max(timed(run, 2)[1] for run in runs):.2f} s"

    grids = {
        "constant": [x * 0],
        "graded along x": [x],
        "graded along x and y": [x, y],
        "numbered": [side * y + x],
    }
    table(
        ["400 x 400 grid", "slowest of the seven linkages"],
        ([name, slowest(*columns)] for name, columns in grids.items()),
    )


def memory() -> None:
    script = (
        "import sys, numpy, scipy.sparse, contigua; values, links, linkage = sys.argv[1:];"
        "contigua.agglomerate(numpy.load(values), weights=scipy.sparse.load_npz(links), "
        "linkage=linkage)"
    )

    def rows(folder: Path) -> Iterator[list[object]]:
        for n, linkages in ((1_000_000, ["ward"]), (50_000, ["complete", "average"])):
            case = generated_map(n)
            np.save(folder / "values.npy", case.values)
            sparse.save_npz(folder / "links.npz", case.links, compressed=False)
            for linkage in linkages:
                process = python("-c", script, folder / "values.npy", folder / "links.npz", linkage)
                yield [
                    f"{linkage} tree, {n:,} units",
                    f"{process.gigabytes:.2f} GB",
                    f"{process.seconds:.1f} s",
                ]

    with TemporaryDirectory() as folder:
        table(["work", "peak memory of the process", "wall time"], rows(Path(folder)))


def polygons() -> None:
    layer = generated_polygons(100_000)
    # A copy has no spatial index yet, as a newly read layer would not.
    ours = timed(lambda: contigua.contiguity(layer.copy()), 3)[1]
    theirs = timed(lambda: Graph.build_fuzzy_contiguity(layer.copy()), 3)[1]
    table(_HEADING, [_row("queen graph, 100,000 polygons", ours, "libpysal fuzzy", theirs)])


def startup() -> None:
    with TemporaryDirectory() as folder:
        source, output = Path(folder, "small.gpkg"), Path(folder, "small.csv")
        generated_polygons(26).to_file(source)
        run = ("-m", "contigua", "run", source, "-k", 4, "-o", output, "--overwrite")
        ours, theirs = (
            min(python(*words).seconds for _ in range(4))
            for words in (run, ("-c", "import geopandas, libpysal.graph, numba"))
        )
    table(
        ["`contigua run`, 26 polygons to CSV", "importing geopandas, libpysal and numba", "ratio"],
        [[f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}"]],
    )
    with TemporaryDirectory() as folder:
        table(["run", "first", "second", "difference"], _first_uses(Path(folder)))


# Each of these needs kernels that the demo does not.
_FIRST_USES = (
    "--balance TotPop90=20%",
    "--balance TotPop90=20% --criterion polsby_popper",
    "--balance TotPop90=20% --previous region",
    "--criterion diameter",
    "--metric manhattan",
    "--linkage average",
    "--bound TotPop90=200000: -k max",
)


def _first_uses(folder: Path) -> Iterator[list[object]]:
    """Every option is tried with only the demo's kernels in the cache."""

    def row(name: str, cache: Path, *words: object) -> list[object]:
        run = partial(python, "-m", "contigua", *words, NUMBA_CACHE_DIR=str(cache))
        first, second = run().seconds, run().seconds
        return [f"`{name}`", *(f"{seconds:.1f} s" for seconds in (first, second, first - second))]

    yield row("contigua demo", folder / "cache", "demo", "--out", folder, "--overwrite")
    for at, flags in enumerate(_FIRST_USES):
        cache = shutil.copytree(folder / "cache", folder / f"cache{at}")
        yield row(flags, cache, "run", folder / "regions.gpkg", "-k", 5, *flags.split())
