"""Finding QGIS's user profiles, and putting the plugin into one."""

import os
import re
import sys
from pathlib import Path, PurePath

from contigua._base.errors import InputError
from contigua._cli.qgis.packing import PLUGIN, Files
from contigua._files.writing.drafts import failing_clearly, write_bytes
from contigua_qgis.environment import POINTER, WHEELS
from contigua_qgis.fitness import is_from_the_store

_EDITIONS = ("QGIS3", "QGIS4")


def usual_profiles() -> list[Path]:
    """The default profile of each edition of QGIS that has been used, or else that of QGIS 3."""
    if custom := os.environ.get("QGIS_CUSTOM_CONFIG_PATH"):
        homes = [Path(custom)]
    else:
        homes = [_application_data() / "QGIS" / edition for edition in _EDITIONS]
    used = [home for home in homes if home.is_dir()] or homes[:1]
    return [_default_among(home / "profiles") for home in used]


def _application_data() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")


def _default_among(profiles: Path) -> Path:
    listed = profiles / "profiles.ini"
    with failing_clearly(listed):
        text = listed.read_text("utf-8", "replace") if listed.is_file() else ""
    core = dict(re.findall(r'^(\w+)="?(.*?)"?$', text, re.MULTILINE))
    # Later versions open the profile that was closed last, unless the user has chosen otherwise.
    last = core.get("lastProfile") if core.get("selectionPolicy", "0") == "0" else None
    name = last or core.get("defaultProfile") or "default"
    # Qt 5 writes letters outside ASCII as \x followed by their number.
    return profiles / re.sub(r"\\x([0-9a-f]{1,4})", lambda code: chr(int(code[1], 16)), name)


def install(files: Files, profile: Path) -> Path:
    """Write the plugin over any earlier one, point it at this Python and switch it on."""
    folder = profile / "python" / "plugins" / PLUGIN
    if hidden_from_qgis(profile.absolute(), sys.base_prefix):
        raise InputError(
            "This Python is from the Microsoft Store, and Windows would hide the plugin's files "
            "from QGIS. Run contigua qgis --zip contigua_qgis.zip, install that file in QGIS with "
            "Install from ZIP, and run the tool Set up contigua."
        )
    with failing_clearly(folder):
        _require_ours(folder)
        old_wheels = [wheel for wheel in folder.glob(WHEELS) if wheel.name not in files]
        # The metadata go first, so that a folder left half written is still known as ours.
        first = {"metadata.txt": files["metadata.txt"]}
        for name, data in (first | files | {POINTER: os.fsencode(sys.executable)}).items():
            write_bytes(folder / name, data)
        for wheel in old_wheels:
            wheel.unlink()
    for settings in _settings_files(profile):
        with failing_clearly(settings):
            write_bytes(settings, _switched_on(settings.read_bytes() if settings.exists() else b""))
    return folder


def hidden_from_qgis(folder: PurePath, base_prefix: str) -> bool:
    return is_from_the_store(base_prefix) and "appdata" in map(str.lower, folder.parts)


def _require_ours(folder: Path) -> None:
    metadata = folder / "metadata.txt"
    ours = metadata.is_file() and b"name=Contigua" in metadata.read_bytes().splitlines()
    if folder.is_symlink() or (not ours and folder.exists() and any(folder.iterdir())):
        raise InputError(f"{folder} is a link, or holds other files than ours. Move it away first.")


def _settings_files(profile: Path) -> list[Path]:
    folder = profile / ("qgis.org" if sys.platform == "darwin" else "QGIS")
    edition = "QGIS4" if "QGIS4" in profile.absolute().parts[-3:] else "QGIS3"
    present = [path for name in _EDITIONS if (path := folder / f"{name}.ini").is_file()]
    return present or [folder / f"{edition}.ini"]


def _switched_on(settings: bytes) -> bytes:
    """Change one line and keep every other byte, since no INI library writes Qt's dialect."""
    newline = b"\r\n" if b"\r\n" in settings else b"\n"
    heading, key = b"[PythonPlugins]", PLUGIN.encode()
    ours, lines, section, done = key + b"=true" + newline, [], b"", False
    for line in settings.splitlines(keepends=True):
        section = line.strip() if line.startswith(b"[") else section
        if section == heading and line.partition(b"=")[0].strip() == key:
            continue
        lines.append(line if line.endswith(b"\n") else line + newline)
        if section == heading and not done:
            lines.append(ours)
            done = True
    return b"".join(lines if done else [*lines, heading + newline, ours])
