"""What a venv needs from the Python that it was made from, on Windows."""

from __future__ import annotations

import os
import re
from pathlib import Path


def _base_folder(venv: Path) -> Path | None:
    settings = venv / "pyvenv.cfg"
    text = settings.read_text("utf-8", "replace") if settings.is_file() else ""
    home = re.search(r"^home *= *(.*\S)", text, re.MULTILINE)
    return Path(home[1]) if home else None


def lost_base(python: Path) -> Path | None:
    """A venv's python.exe only starts another, and so outlives it. Elsewhere it is a link."""
    base = _base_folder(python.parent.parent) if python.suffix.lower() == ".exe" else None
    return None if base is None or os.path.lexists(base / "python.exe") else base / "python.exe"


def add_osgeo4w_libraries(venv: Path) -> None:
    """QGIS's Python keeps SQLite and OpenSSL in OSGeo4W's bin, two folders above its own.

    It finds them through a sitecustomize.py among its packages, which a venv does not see.
    """
    base = _base_folder(venv)
    if base and (base.parent.parent / "bin" / "o4w_env.bat").is_file():
        # Python runs such a line at every start, and reads it in an encoding that varies.
        folder = ascii(str(base.parent.parent / "bin"))
        line = f"import os; os.path.isdir({folder}) and os.add_dll_directory({folder})\n"
        (venv / "Lib" / "site-packages" / "osgeo4w.pth").write_text(line, encoding="ascii")
