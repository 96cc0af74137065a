"""The plugin's files, with a wheel of contigua from which it can set up its own environment.

The wheel is put together from the running package. That needs no build tool and no network, and
is the same work whether contigua was installed from a wheel or runs from a checkout.
"""

import base64
import hashlib
import io
import zipfile
from importlib.metadata import distribution
from pathlib import Path

import contigua
import contigua_qgis
from contigua._base.version import __version__
from contigua._europe.data import shipped

PLUGIN = contigua_qgis.__name__
Files = dict[str, bytes]  # by relative path


def plugin_files() -> Files:
    files = _files_in(Path(contigua_qgis.__file__).parent)
    name, wheel = _wheel(files)
    return files | {
        "metadata.txt": files["metadata.txt"] + f"version={__version__}\n".encode(),
        "LICENSE": _about_us("licenses/LICENSE"),
        name: wheel,
    }


def zipped(files: Files) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16  # a plain file that everyone may read
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _files_in(folder: Path, prefix: str = "") -> Files:
    paths = sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        prefix + path.as_posix(): (folder / path).read_bytes()
        for path in paths
        if not any(part == "__pycache__" or part.startswith(".") for part in path.parts)
    }


def _about_us(name: str) -> bytes:
    return (distribution("contigua").read_text(name) or "").encode()


def _wheel(plugin: Files) -> tuple[str, bytes]:
    """The wheel's file name, and its contents."""
    stem = f"contigua-{distribution('contigua').version}"
    info = f"{stem}.dist-info"
    files = _files_in(Path(contigua.__file__).parent, "contigua/")
    files |= _files_in(shipped(""), "contigua/_europe/data/")
    files |= {f"{PLUGIN}/{name}": data for name, data in plugin.items()}
    for name in ("METADATA", "WHEEL", "entry_points.txt", "licenses/LICENSE"):
        files[f"{info}/{name}"] = _about_us(name)
    record = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    return f"{stem}-py3-none-any.whl", zipped(files)


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
