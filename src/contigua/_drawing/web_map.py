"""The interactive maps: of regions, and of a layer's links."""

from functools import partial
from typing import Any

import folium
import numpy as np
import pandas as pd
import shapely

from contigua._base.errors import InputError
from contigua._base.wording import amount, counted
from contigua._drawing.colours import (
    AREA_OPACITY,
    BORDER,
    FAULT,
    NO_REGION,
    SITE,
    colours_for,
    region_colours,
)
from contigua._drawing.leaflet import Encoder, leaflet_map
from contigua._drawing.projection import web_canvas
from contigua._drawing.scene import MOST_UNITS, Scene, heading_of, region_scene, scene_of
from contigua._options.unused import warn_of_unused
from contigua._problem.labels import DROPPED, largest_first
from contigua._problem.neighbours.relation import Relation
from contigua._problem.rows import Rows
from contigua._result.descriptions import descriptions, particulars_written, without_region
from contigua._result.facts import plain
from contigua._result.outlines import dissolve
from contigua._result.partition import Partition

_MOST_HOVER_COLUMNS = 12
_MOST_POPUP_COLUMNS = 40


def region_map(
    partition: Partition,
    *,
    title: str | None = None,
    subtitle: str | None = None,
    view: Any = None,
    basemap: Any = None,
    links: bool = False,
    start: np.ndarray | None = None,
    stability: np.ndarray | None = None,
    colours: list[str] | None = None,
    editor: dict[str, Any] | None = None,
) -> folium.Map:
    """`start` and `stability` are per unit, and add a layer each, as `links` does."""
    problem = partition.whole
    if links and problem.relation is None:
        raise InputError("This run had no weights, so there are no links to draw.")
    warn_of_unused({"stability": editor and stability is not None}, "the map is editable")
    scene = region_scene(partial(web_canvas, view=view, basemap=basemap), partition)
    encoder = Encoder(scene.canvas)
    heading, facts = heading_of(partition, title)
    data = _areas(scene, encoder, problem.rows, colours or region_colours(partition))
    data |= {
        "title": heading,
        "subtitle": subtitle or facts * (title != ""),
        "noun": "Region",
        "editor": editor,
    }
    data["dropped"]["title"] = without_region(partition)
    data["marks"] = [
        mark._asdict() | {"shape": encoder.shapes(np.array([mark.shape]))[0]}
        for mark in scene.marks
    ]
    data["sites"] = [{"tag": name, "anchor": place, "colour": SITE} for name, place in scene.sites]
    titles, tags = partition.titles, partition.tags

    names, lines = [str(name) for name in problem.columns], descriptions(partition)
    more = particulars_written(partition).items()
    for at, region in enumerate(data["regions"]):
        scores = partition.profiles[at]
        shown = np.sort(np.argsort(-np.abs(scores))[:_MOST_POPUP_COLUMNS])
        region["line"] = lines[at]
        region["name"] = partition.names and partition.names[at]
        region["title"], region["tag"] = titles[at], tags[at]
        region["profile"] = [
            [f"{name} (sum)", amount(sums[at]), None]
            for name, sums in partition.bounded_totals.items()
        ]
        region["profile"] += [[name.replace("_", " "), cells[at], None] for name, cells in more]
        region["profile"] += [
            [names[c], amount(partition.means[at, c]), round(scores[c], 2)] for c in shown
        ]
    if scene.units is not None:
        hovered = dict(zip(names, problem.values.T, strict=True))
        hovered |= dict(zip(map(str, partition.bounded_totals), problem.loads.T, strict=False))
        shown = np.array(list(hovered.values())[:_MOST_HOVER_COLUMNS]).reshape(-1, problem.units)
        values = problem.by_row(shown.T, np.nan)
        data["columns"] = list(hovered)[:_MOST_HOVER_COLUMNS]
        data["values"] = [
            "|".join("" if np.isnan(v) else amount(v) for v in row) for row in values.tolist()
        ]
        if previous := problem.previous:
            data["old"] = {
                "names": previous.names,
                "codes": problem.by_row(previous.codes, DROPPED),
            }
        if links and problem.relation:
            data |= _links(scene, encoder, problem.relation)
        if stability is not None:
            data["stability"] = partition.problem.by_row(stability.round(3), np.nan)
    elif links or stability is not None:
        data["subtitle"] += f" (links and stability are drawn for up to {MOST_UNITS:,} units)"
    if start is not None:
        outlines = dissolve(scene.shapes[partition.problem.order], start, partition.k)
        thin = shapely.get_dimensions(outlines) < 2  # Points and lines get a ring around them.
        west, south, east, north = scene.canvas.view
        hulls = shapely.concave_hull(outlines[thin], 0.3)
        outlines[thin] = shapely.buffer(hulls, max(east - west, north - south) / 80, quad_segs=3)
        data["start"] = encoder.shapes(outlines)
    return leaflet_map(scene.canvas, encoder, plain(data), basemap)


def links_map(rows: Rows, relation: Relation, pieces: np.ndarray, kept: np.ndarray) -> folium.Map:
    """The units coloured by piece, under their links."""
    if len(pieces) > MOST_UNITS:
        raise InputError(
            f"A map of links is limited to {MOST_UNITS:,} units. Check a part of the layer."
        )
    labels = np.full(len(pieces), DROPPED)
    labels[kept] = largest_first(pieces[kept])
    scene = scene_of(web_canvas(rows.geometry, None), labels)
    encoder, count = Encoder(scene.canvas), labels.max() + 1
    data = _areas(scene, encoder, rows, colours_for(count, {}))
    data |= _links(scene, encoder, relation)
    links = counted(relation.matrix.nnz // 2, "link")
    data |= {
        "title": "Neighbour links",
        "subtitle": f"{counted(kept.sum(), 'unit')} and {links}, in {counted(count, 'piece')}",
        "noun": "Piece",
        "columns": ["Neighbours"],
        "values": [str(degree) for degree in np.diff(relation.matrix.indptr)],
    }
    return leaflet_map(scene.canvas, encoder, plain(data), None)


def _areas(scene: Scene, encoder: Encoder, rows: Rows, colours: list[str]) -> dict[str, Any]:
    *outlines, dropped = encoder.shapes(scene.regions)
    sizes = np.bincount(scene.labels % len(scene.regions), minlength=len(scene.regions))
    regions = [
        {
            "shape": shape,
            "colour": colour,
            "size": size,
            "anchor": None if np.isnan(anchor).any() else anchor,
            "room": room,
        }
        for shape, colour, size, anchor, room in zip(
            outlines, colours, sizes, scene.anchors, scene.room, strict=False
        )
    ]
    data = {
        "regions": regions,
        "dropped": {"shape": dropped, "colour": NO_REGION, "size": sizes[-1], "title": "left out"},
        "border": BORDER,
        "fault": FAULT,
        "count": len(scene.labels),
    }
    if scene.areas is not None:
        data |= {"areas": encoder.shapes(scene.areas), "areaOpacity": AREA_OPACITY}
    if scene.units is not None:
        names = pd.Series(rows.keys.to_flat_index()).astype(object)
        if rows.name_column is not None:
            given = rows.frame[rows.name_column].astype(object).reset_index(drop=True)
            names = given.where(given.notna(), names)
        elif rows.id is None and names.equals(pd.Series(range(len(names)), dtype=object)):
            names = "Row " + names.astype(str)
        data |= {
            "units": encoder.shapes(scene.units),
            "labels": scene.labels,
            "names": [str(name) for name in names],
        }
    return data


def _links(scene: Scene, encoder: Encoder, relation: Relation) -> dict[str, Any]:
    # Links end on each unit's largest part, and not on some outlying island.
    parts, owner = shapely.get_parts(scene.canvas.shapes, return_index=True)
    largest = np.full(len(scene.canvas.shapes), None)
    for part in np.argsort(shapely.area(parts)):
        largest[owner[part]] = parts[part]
    centres = shapely.point_on_surface(largest)
    heads, tails = relation.matrix.nonzero()
    added = [pair for pair in zip(*relation.added, strict=True) if relation.matrix[pair]]
    return {
        "centres": encoder.shapes(centres),
        "links": np.column_stack((heads, tails))[heads < tails].tolist(),
        "added": added,
    }
