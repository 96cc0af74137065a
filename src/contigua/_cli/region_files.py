"""The layers, maps and report of `run` and `review`: checked before the work, and written after."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from contigua._api.regions_result import Regionalization
from contigua._base.errors import InputError
from contigua._cli.library_flags import numbers
from contigua._cli.outputs import Writers, checked_paths, write_each
from contigua._cli.own_flags import PlanOutputFlags
from contigua._files.writing.destinations import PAGES, PICTURES
from contigua._files.writing.output import LAYER_FORMATS, require_writable
from contigua._options.unused import warn_of_unused
from contigua._problem.rows import Rows
from contigua._problem.shapes import geometry_of


@dataclass(frozen=True)
class RegionFiles:
    outputs: PlanOutputFlags
    start: bool = False  # whether pages show the regions before refinement

    def check_names(self, inputs: list[Path], overwrite: bool) -> list[Path]:
        """Return the paths that will be written."""
        outputs = self.outputs
        named = (
            (outputs.output, LAYER_FORMATS, "a layer"),
            (outputs.regions, LAYER_FORMATS, "a layer"),
            (outputs.map, PAGES + PICTURES, "a map"),
            (outputs.report, PAGES, "a report"),
        )
        paths = checked_paths(named, inputs, overwrite)
        if outputs.areas and not outputs.regions:
            raise InputError("--areas needs a file for the polygons. Name one with --regions.")
        kinds = {path.suffix.lower() for path in outputs.map or ()}
        if kinds.isdisjoint(PAGES):
            warn_of_unused({"--editable": outputs.editable}, "no map is written as a page")
        if not kinds and not outputs.report:
            drawing = {
                "--title": outputs.title,
                "--view": outputs.view,
                "--basemap": outputs.basemap,
                "--tiles": outputs.tiles,
                "--show-links": outputs.show_links,
                "--show-start": self.start,
            }
            warn_of_unused(drawing, "no map or report is written")
        if kinds.isdisjoint(PICTURES):
            sizes = {"--map-size": outputs.map_size, "--dpi": outputs.dpi != PlanOutputFlags.dpi}
            warn_of_unused(sizes, "no map is written as a picture")
        return paths

    def check_data(self, frame: Any, id: str | None, weights: object) -> None:
        outputs, geometry = self.outputs, geometry_of(frame)
        for path in outputs.output or ():
            require_writable(frame, path)
        for path in outputs.regions or ():
            require_writable(frame[[]] if geometry is None else frame[[geometry.name]], path)
        if not outputs.map and not outputs.report:
            return
        from contigua._drawing.editor import require_editable  # slow to import
        from contigua._drawing.figures import require_size
        from contigua._drawing.projection import require_drawable

        picture, page = self._map_options()
        require_size(picture["size"], picture["dpi"])
        if outputs.map or geometry is not None:
            require_drawable(geometry, page["view"], page["basemap"])
        if outputs.show_links and weights is None:
            raise InputError("--show-links needs weights. Leave it out, or choose some.")
        has_page = any(path.suffix.lower() in PAGES for path in outputs.map or ())
        if not has_page and (page["basemap"] or page["links"] or page["start"]):
            raise InputError(
                "--basemap, --tiles, --show-links and --show-start need an .html map. Add one with "
                "--map."
            )
        if has_page and outputs.editable:
            require_editable(Rows.of(frame, id))

    def write(
        self, result: Regionalization, command: str, stability: pd.Series | None = None
    ) -> None:
        outputs = self.outputs
        writers: Writers = {}
        for path in outputs.output or ():
            writers[path] = partial(result.save, stability=stability, overwrite=True)
        for path in outputs.regions or ():
            writers[path] = partial(result.save_regions, areas=outputs.areas, overwrite=True)
        for path in outputs.map or ():
            picture, page = self._map_options()
            shown = page | {"stability": stability} if path.suffix.lower() in PAGES else picture
            writers[path] = partial(result.save_map, **shown)
        if outputs.report:
            writers[outputs.report] = partial(
                result.save_report,
                title=outputs.title,
                view=self._map_options()[0]["view"],
                stability=stability,
                command=command,
            )
        write_each(writers)

    def _map_options(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those for pictures, and those for pages."""
        from contigua._drawing.basemaps import provider_of  # slow to import

        outputs = self.outputs
        both: dict[str, Any] = {"title": outputs.title, "view": None}
        if outputs.view is not None:
            both["view"] = numbers("--view", outputs.view, "WEST,SOUTH,EAST,NORTH")
        size = outputs.map_size and numbers("--map-size", outputs.map_size, "WIDTHxHEIGHT", "x")
        return both | {"size": size, "dpi": outputs.dpi}, both | {
            "basemap": provider_of(outputs.tiles) if outputs.tiles else outputs.basemap,
            "links": outputs.show_links,
            "start": self.start,
            "editable": outputs.editable,
        }
