"""A small real run, which shows that an environment can read, compile, search, draw and write."""

from __future__ import annotations

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from .process import complaint_of

_VALUES = (1, 2, 1, 9, 8, 9)  # of squares in a row
_RUN = "run row.geojson -k 2 --columns=value --effort=cludia --quiet"
_OUTPUTS = {"--output": "labels.csv", "--regions": "regions.gpkg", "--report": "report.html"}


def fault_in_a_run(python: Path, feedback: Any) -> str | None:
    folder = Path(tempfile.mkdtemp(prefix="contigua-"))
    try:
        (folder / "row.geojson").write_text(json.dumps(_layer()), encoding="utf-8")
        outputs = [f"{flag}={name}" for flag, name in _OUTPUTS.items()]
        command = [str(python), "-m", "contigua", *_RUN.split(), *outputs]
        return complaint_of(command, folder, feedback) or _fault_in_the_files(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _layer() -> dict:
    squares = [
        {
            "type": "Feature",
            "properties": {"value": value},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]]],
            },
        }
        for x, value in enumerate(_VALUES)
    ]
    return {"type": "FeatureCollection", "features": squares}


def _fault_in_the_files(folder: Path) -> str | None:
    for name in _OUTPUTS.values():
        if not (folder / name).is_file():
            return f"QGIS cannot see the file {name}, which it should have written"
    _, *rows = (folder / _OUTPUTS["--output"]).read_text(encoding="utf-8-sig").splitlines()
    regions = "".join(row.rpartition(",")[2] for row in rows)
    return None if regions in ("000111", "111000") else "it gave the wrong regions"
