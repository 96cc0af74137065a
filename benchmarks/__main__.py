"""Print the tables of docs/benchmarks.md. Run nothing else on the machine meanwhile."""

import argparse
import warnings

from benchmarks import districts, exact, large, partitioners, plans, quality, solid, speed, suite
from benchmarks.cases import Absent

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(suite.suite, suite.mechanisms),
        *(quality.homogeneity, quality.efforts, quality.published, quality.basins, quality.bounds),
        exact.proofs,
        *(solid.solid, solid.borders, solid.planted),
        *(districts.max_p, districts.districts, districts.tight, partitioners.partitioners),
        *(plans.splits, plans.change, plans.shapes, plans.sites),
        *(large.large, large.workers, large.floors, large.counts, large.files, large.census),
        *(speed.trees, speed.skewed, speed.ties, speed.memory, speed.polygons, speed.startup),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)}; by default all"
    )
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"unknown: {', '.join(unknown)}")
    warnings.simplefilter("ignore")
    for name in names:
        print(f"## {name}\n", flush=True)
        try:
            BENCHMARKS[name]()
        except Absent as reason:
            print(f"\nSkipped: {reason}.\n")


if __name__ == "__main__":  # Dask's workers import this module.
    main()
