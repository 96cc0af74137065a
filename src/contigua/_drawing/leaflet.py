"""A folium map that needs no network, and to which our data go without passing through Jinja."""

import html
import json
import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium
import numpy as np
import shapely
from xstatic.pkg import leaflet

from contigua._drawing.basemaps import needs_referer, tile_layer
from contigua._drawing.figures import data_uri
from contigua._drawing.projection import Canvas

_GRID = 200_000  # steps across the map: a tenth of a pixel at a hundredfold zoom of a phone
_MOST_SVG_SHAPES = 5000  # beyond this, a canvas draws faster


def asset(name: str) -> str:
    return (files("contigua._drawing") / "templates" / name).read_text(encoding="utf-8")


class _Verbatim(folium.Element):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Content(folium.MacroElement):
    def __init__(self, data: dict[str, Any], tiles: folium.TileLayer | None) -> None:
        super().__init__()
        self.tiles, self.editable = tiles, bool(data.get("editor"))
        # With no "<" in it, no text of the user's can end the script or open a comment.
        self.data = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")

    def render(self, **kwargs: Any) -> Any:
        page: Any = self.get_root()
        parent: Any = self._parent
        page.header.add_child(_Verbatim(_libraries()), name="contigua")
        if self.editable:
            scripts = "".join(asset(f"editor{part}.js") for part in ("_figures", "_canvas", ""))
            editor = f"<style>{asset('editor.css')}</style><script>{scripts}</script>"
            page.header.add_child(_Verbatim(editor), name="contigua_editor")
        tiles = "null" if self.tiles is None else self.tiles.get_name()
        call = f"drawContigua({parent.get_name()}, {self.data}, {tiles});"
        page.script.add_child(_Verbatim(call), name=self.get_name())


class _OfflineMap(folium.Map):
    """Links folium's other scripts only if the user has added something that needs them."""

    def render(self, **kwargs: Any) -> Any:
        needed = any(
            isinstance(element, folium.Icon)
            or type(element).__module__.startswith("folium.plugins")
            for element in _descendants(self)
        )
        self.default_js, self.default_css = (
            [link for link in links if needed and not link[0].startswith("leaflet")]
            for links in (folium.Map.default_js, folium.Map.default_css)
        )
        self.glyphicons_css = getattr(folium.Map, "glyphicons_css", "") if needed else ""
        super().render(**kwargs)


def _descendants(element: Any) -> Iterator[Any]:
    for child in element._children.values():
        yield child
        yield from _descendants(child)
    if (icon := getattr(element, "icon", None)) is not None:
        yield icon


@cache
def _libraries() -> str:
    folder = Path(leaflet.BASE_DIR)

    def image(name: str) -> str:
        return data_uri((folder / "images" / name).read_bytes(), "image/png")

    style = (folder / "leaflet.css").read_text(encoding="utf-8")
    style = re.sub(r"url\(images/([\w.-]+)\)", lambda found: f"url({image(found[1])})", style)
    script = (folder / "leaflet.js").read_text(encoding="utf-8").split("//# sourceMappingURL")[0]
    marker = {
        "imagePath": "",
        "iconUrl": image("marker-icon.png"),
        "iconRetinaUrl": image("marker-icon-2x.png"),
        "shadowUrl": image("marker-shadow.png"),
    }
    return (
        f'<link rel="icon" href="data:,"><style>{style}{asset("map.css")}</style>'
        f"<script>/*\n{asset('leaflet-licence.txt')}*/\n{script}\nL.Icon.Default.imagePath = '';"
        f"L.Icon.Default.mergeOptions({json.dumps(marker)});\n{asset('map.js')}</script>"
    )


class Encoder:
    """Packs shapes as steps on a fine grid. Shared vertices land together, so no sliver opens."""

    def __init__(self, canvas: Canvas) -> None:
        west, south, east, north = shapely.total_bounds(canvas.shapes)
        self.origin = np.array([west, south])
        boxes = shapely.bounds(canvas.shapes)
        smallest = np.nanquantile((boxes[:, 2:] - boxes[:, :2]).max(axis=1), 0.1)
        extent = max(east - west, north - south) or 1.0
        self.step = float(min(extent / _GRID, smallest / 50 or np.inf))

    def shapes(self, shapes: np.ndarray) -> list[list[list[int]]]:
        """Each shape as its dimension followed by its rings, lines or points."""
        packed: list[list[Any]] = [[int(dimension)] for dimension in shapely.get_dimensions(shapes)]
        parts, owner = shapely.get_parts(shapes, return_index=True)
        parts, inner = shapely.get_parts(parts, return_index=True)
        owner = owner[inner]
        main = shapely.get_dimensions(parts) == shapely.get_dimensions(shapes)[owner]
        parts, owner = parts[main], owner[main]
        rings, polygon = shapely.get_rings(parts, return_index=True)
        thin = shapely.get_dimensions(parts) < 2
        for paths, owners, closed in ((rings, owner[polygon], 1), (parts[thin], owner[thin], 0)):
            points, path = shapely.get_coordinates(paths, return_index=True)
            cells = np.rint((points - self.origin) / self.step).astype(np.int64)
            steps = np.diff(cells, axis=0, prepend=cells[:1])
            first = np.searchsorted(path, np.arange(len(paths) + 1))
            starts = np.unique(first[first < len(cells)])
            steps[starts] = cells[starts]
            flat = steps.ravel().tolist()
            for shape, start, end in zip(
                owners.tolist(), first.tolist(), first[1:].tolist(), strict=False
            ):
                if end > start:
                    packed[shape].append(flat[2 * start : 2 * (end - closed)])
        return packed


def leaflet_map(canvas: Canvas, encoder: Encoder, data: dict[str, Any], basemap: Any) -> folium.Map:
    """Put `data`, in the form that templates/map.js reads, on a new map."""
    west, south, east, north = canvas.view
    options: dict[str, Any] = (
        {} if canvas.on_globe else {"crs": "Simple", "minZoom": -40, "maxZoom": 40}
    )
    options |= {"zoomAnimation": False} if data.get("editor") else {}
    drawn = _OfflineMap(
        location=[(south + north) / 2, (west + east) / 2],
        tiles=None,
        prefer_canvas=len(canvas.shapes) > _MOST_SVG_SHAPES,
        zoom_control="topright",
        font_size="13px",
        zoomSnap=0.05,
        **options,
    )
    tiles = tile_layer(basemap) if basemap else None
    if tiles is not None:
        drawn.add_child(tiles)
    setting = {
        "origin": encoder.origin.tolist(),
        "step": encoder.step,
        "view": canvas.view,
        "onGlobe": canvas.on_globe,
        "needsReferer": tiles is not None and needs_referer(tiles),
    }
    drawn.add_child(_Content(data | setting, tiles))
    drawn.get_root().title = html.escape(data["title"])  # type: ignore[attr-defined]
    return drawn
