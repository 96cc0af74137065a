"""What all matplotlib figures share: literal text, and saving with no window or browser."""

import base64
import io
import warnings
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from contigua._base.errors import InputError, require_number
from contigua._files.writing.drafts import replacing

Size = tuple[float, float]
INK, FAINT_INK = "#222222", "#666666"
ALONG_THE_TOP = "data", "axes fraction"  # coordinates in which y = 1 is the top of the axes
_MOST_PIXELS = 200_000_000


def literal(text: str) -> dict[str, Any]:
    """Text properties under which `$` is a dollar sign, and other scripts find a font."""
    families = list(matplotlib.rcParams["font.family"])
    if not text.isascii():
        families += _fallbacks(frozenset(map(ord, text)) - set(range(128)))
    return {"parse_math": False, "usetex": False, "fontfamily": families}


@lru_cache(maxsize=1024)
def _fallbacks(characters: frozenset[int]) -> list[str]:
    default = font_manager.findfont(font_manager.FontProperties())
    lacking, families = characters - _glyphs(default), []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        if (
            lacking
            and font.weight == 400
            and "Last Resort" not in font.name
            and Path(font.fname).is_file()  # Matplotlib's list outlives a system's upgrade.
            and lacking & _glyphs(font.fname)
        ):
            families.append(font.name)
            lacking -= _glyphs(font.fname)
    return families


@lru_cache(maxsize=1024)
def _glyphs(file: str) -> frozenset[int]:
    return frozenset(font_manager.get_font(file).get_charmap())


def note(ax: Axes, text: str, place: tuple[float, float], rise: float, **style: Any) -> None:
    """Write small text, so many points above a place."""
    usual: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "fontsize": 8}
    ax.annotate(text, place, (0, rise), **usual | style)


def _layout() -> ConstrainedLayoutEngine:
    # Compressing keeps a legend beside a map of fixed aspect inside the figure.
    return ConstrainedLayoutEngine(compress=True, w_pad=0.12, h_pad=0.12)


def axes_or_new(ax: Axes | None, size: Size) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # picks a backend, which saving to a file has no need of

    return pyplot.subplots(figsize=size, layout=_layout())[1]


def offscreen(draw: Callable[[Axes], object], size: Size) -> Figure:
    figure = Figure(figsize=size, layout=_layout())
    draw(figure.subplots())
    return figure


def require_size(size: Any, dpi: Any) -> None:
    if size is not None and (not isinstance(size, tuple | list) or len(size) != 2):
        raise InputError(f"size must be (width, height) in inches, not {size!r}.")
    width, height = (require_number("size", side, 1.0) for side in size or (10, 10))
    if width * height * require_number("dpi", dpi, 10.0) ** 2 > _MOST_PIXELS:
        raise InputError(
            "That image would have over 200 million pixels. The size is in inches: lower it, or "
            "dpi."
        )


def save_figure(figure: Figure, path: Path, dpi: float = 200) -> None:
    with replacing(path) as draft, matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(draft, dpi=dpi, facecolor="white")


def figure_uri(figure: Figure, kind: str) -> str:
    """A PNG or SVG to embed in a page. In an SVG the browser sets the text, in its own fonts."""
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        if kind == "svg":
            warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=kind, dpi=200, facecolor="white")
    return data_uri(buffer.getvalue(), "image/svg+xml" if kind == "svg" else "image/png")


def data_uri(content: bytes, media: str) -> str:
    return f"data:{media};base64,{base64.b64encode(content).decode()}"
