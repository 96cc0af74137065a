"""Where tests and benchmarks find the data that may not be shipped."""

import os
from pathlib import Path


def outside_file(name: str) -> Path | None:
    """The file under CONTIGUA_DATA, or else under ../shared; None if it is not there."""
    folder = os.environ.get("CONTIGUA_DATA") or Path(__file__).resolve().parents[2] / "shared"
    path = Path(folder, name).resolve()
    return path if path.exists() else None
