"""The result of `regionalize` and `review`. Drawing code is slow to load, so is imported on use."""

from __future__ import annotations

import html
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import geopandas as gpd
import numpy as np
import pandas as pd

from contigua._api.tree_result import Tree, tree_of
from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._base.paths import user_path
from contigua._base.progress import showing
from contigua._base.wording import counted
from contigua._files.writing.destinations import PAGES, PICTURES, check_destinations, require_format
from contigua._files.writing.drafts import write_text
from contigua._files.writing.output import TABLE_FORMATS, write_layer
from contigua._options.declarations import Labels, WorkerOptions
from contigua._options.resolving import resolve_options
from contigua._options.signatures import takes
from contigua._options.unused import warn_of_unused
from contigua._problem.labels import as_series
from contigua._result.descriptions import headline
from contigua._result.facts import facts_of
from contigua._result.measures import Measures, measure
from contigua._result.names import Names, names_for
from contigua._result.run import Run
from contigua._result.stability import stability_of
from contigua._result.tables import summary_of, unit_columns

if TYPE_CHECKING:
    import folium
    from matplotlib.axes import Axes

    from contigua._drawing.basemaps import Basemap
    from contigua._drawing.projection import Box

_MOST_NOTEBOOK_UNITS = 5000
_DPI = 200


class Regionalization:
    """Regions, from `regionalize` or `review`. The result never changes: tables are copies.

    Examples
    --------
    >>> result = contigua.regionalize(georgia, 3, columns=["PctPov"], effort="none")
    >>> result.summary()["size"].sum().item()
    159
    >>> result.save_map("regions.png", title="Poverty in Georgia")
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._partition = run.partition
        self._problem = run.solver.problem

    @property
    def labels(self) -> pd.Series:
        """Each row's region, on the data's index: 0..k-1, or -1 for none.

        Regions are in the order of the `sites` or the `seats`; else of the names of the `previous`
        regions, with new ones last; else the largest is first. Those of a reviewed plan are in the
        order of their names. `summary` has the names.
        """
        return as_series(self._problem, self._partition.labels)

    @property
    def k(self) -> int:
        """The number of regions."""
        return self._partition.k

    @property
    def k_limit(self) -> int | None:
        """For "max" or "min", the number that arithmetic shows cannot be passed; else None."""
        return self._run.outcome.k_limit

    @property
    def initial_labels(self) -> pd.Series:
        """The labels that the search started from."""
        return as_series(self._problem, self._run.outcome.start)

    @property
    def objective(self) -> float:
        """The value of the criterion alone: without `nearness`, or any price on borders."""
        return self._run.outcome.objective

    @property
    def proven(self) -> bool:
        """Whether effort="exact" showed that no regions are better, with any border price."""
        return self._run.outcome.proven

    @property
    def lower_bound(self) -> float | None:
        """What no `objective` can be below, or None.

        It comes from effort="exact", if there is no `nearness` or price on borders; and for
        criterion="travel" from the best assignment that need not be connected.
        """
        return self._run.outcome.lower_bound

    @property
    def initial_objective(self) -> float:
        """That of the start. Meeting bounds or shortening borders can leave `objective` higher."""
        return self._run.outcome.initial_objective

    @property
    def r2(self) -> float:
        """The sum of squares between regions over the total, in the metric; NaN with no columns."""
        return self._partition.r2

    @property
    def splits(self) -> int | None:
        """The sum, over the values of `keep_whole`, of the regions that hold one, less 1."""
        return self._partition.splits

    @property
    def moved(self) -> float | None:
        """The share that has left its `previous` region; None if there was no old plan.

        It is of `sample_weight`, else of the first balanced or bounded column, else of the rows.
        """
        return self._partition.moved

    @property
    def notices(self) -> tuple[str, ...]:
        """What was done to the data: links added, rows dropped, ties met."""
        return self._run.notices

    @property
    def problems(self) -> tuple[str, ...]:
        """A sentence for each fault of a reviewed plan. Regions from a search have none."""
        return self._run.problems

    @cached_property
    def tree(self) -> Tree:
        """The hierarchy that the search started from; with another `init`, built on first use."""
        return tree_of(self._run.solver, self.notices)

    @property
    def regions(self) -> gpd.GeoDataFrame:
        """One dissolved shape per region, with the columns of `summary`."""
        return gpd.GeoDataFrame(self.summary(), geometry=self._partition.outlines.copy())

    def named(self, names: Names) -> Regionalization:
        """Give the regions names, for maps, reports, tables and files.

        Parameters
        ----------
        names : list, dict or str
            One name for each region, in their order; a mapping from some regions' numbers to
            names, which leaves the others as they are; or a column, whose value at each region's
            most central unit is taken. Regions that would have one name get letters.

        Returns
        -------
        Regionalization
            A new result with the same labels. This one stays as it is.

        Examples
        --------
        >>> result.named(["Plain", "Hills", "Coast"]).summary()["region_name"].tolist()
        ['Plain', 'Hills', 'Coast']
        """
        texts = names_for(self._problem, self._partition.labels, names, self._partition.names)
        return Regionalization(replace(self._run, partition=replace(self._partition, names=texts)))

    def summary(self) -> pd.DataFrame:
        """Return each region's size, and its total and mean of each column in the data's units.

        Returns
        -------
        pandas.DataFrame
            With a row for each region. Seats, an old plan and sites add their own columns.

        Examples
        --------
        >>> result.summary().columns.tolist()
        ['size', 'PctPov_total', 'PctPov_mean']
        """
        return summary_of(self._partition)

    def measures(self, *, against: Labels | None = None, exact: bool = False) -> Measures:
        """Measure how good the regions are.

        Parameters
        ----------
        against : labels or column name, optional
            Other labels, such as existing districts, for the adjusted Rand index.
        exact : bool
            Above 20,000 units, compare all pairs instead of taking a sample.

        Returns
        -------
        Measures
            For the whole map, and by region.

        Examples
        --------
        >>> result.measures(against=result.labels).adjusted_rand
        1.0
        """
        return measure(self._partition, self._run.other_labels(against), exact)

    @takes(WorkerOptions)
    def stability(
        self, *, runs: int = 20, noise: float = 0.1, **options: Unpack[WorkerOptions]
    ) -> pd.Series:
        """Repeat the whole run with other seeds and disturbed data.

        Parameters
        ----------
        runs : int
            The number of repeats. Each takes as long as the run did.
        noise : float
            The noise added to a column, in its standard deviations.
        **options

        Returns
        -------
        pandas.Series
            Per row, the share of runs in which it stays with its region.

        Examples
        --------
        >>> result.stability(runs=2, noise=0).min().item()
        1.0
        """
        settings, run = resolve_options(options), self._run
        if run.partition.reviewed:
            raise InputError(
                "A reviewed plan had no search to repeat. Ask a result of regionalize."
            )
        with showing(settings["progress"]):
            shares = stability_of(
                run.solver, run.wanted, run.outcome.labels, runs, noise, settings["n_jobs"]
            )
        return pd.Series(
            self._problem.by_row(shares, np.nan), self._problem.rows.frame.index, name="stability"
        )

    def to_dict(
        self, *, against: Labels | None = None, stability: pd.Series | None = None
    ) -> dict[str, Any]:
        """Return the report's facts as data that `json.dumps` takes.

        Parameters
        ----------
        against : labels or column name, optional
            Other labels, such as existing districts, for the adjusted Rand index.
        stability : pandas.Series, optional
            The output of `stability`, to be given by region.

        Returns
        -------
        dict
            What ``contigua run --json`` prints too.

        Examples
        --------
        >>> result.to_dict()["units"]
        159
        """
        return facts_of(self._run, self._run.other_labels(against), stability)

    def explore(
        self,
        *,
        title: str | None = None,
        view: Box | None = None,
        basemap: Basemap = False,
        links: bool = False,
        start: bool = False,
        stability: pd.Series | None = None,
        editable: bool = False,
    ) -> folium.Map:
        """Make an interactive map that needs no network.

        Parameters
        ----------
        title : str, optional
            The heading.
        view : (west, south, east, north), optional
            The part to show first, in the layer's coordinates.
        basemap : bool, str or xyzservices.TileProvider
            Tiles from the web: those of a provider, or True for OpenStreetMap's. Its policy
            allows them in a notebook or on a web server, but not in a page opened from disk.
        links, start : bool
            Add a layer of the neighbour links; of the regions before refinement.
        stability : pandas.Series, optional
            The output of `stability`, as a further layer.
        editable : bool
            Let units be moved between regions, with the figures kept up to date. "Save the plan"
            gives a CSV of ids and regions, which `review` reads.

        Returns
        -------
        folium.Map
            A map that you can add to.

        Examples
        --------
        >>> result.explore(links=True).save("map.html")
        """
        from contigua._drawing.editor import editor_data
        from contigua._drawing.web_map import region_map

        return region_map(
            self._partition,
            title=title,
            view=view,
            basemap=basemap,
            links=links,
            start=self._run.outcome.start if start else None,
            stability=None if stability is None else self._run.per_unit(stability),
            editor=editor_data(self._partition, self._run.solver.settings) if editable else None,
        )

    def plot(
        self, ax: Axes | None = None, *, title: str | None = None, view: Box | None = None
    ) -> Axes:
        """Draw the map with matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, a new figure.
        title : str, optional
            The heading.
        view : (west, south, east, north), optional
            The part to show, in the layer's coordinates.

        Returns
        -------
        matplotlib.axes.Axes
            The map.

        Examples
        --------
        >>> axes = result.plot(title="Poverty in Georgia")
        """
        from contigua._drawing.figures import axes_or_new
        from contigua._drawing.static_map import PrintMap

        drawing = PrintMap.of(self._partition, title, view)
        return drawing.draw(axes_or_new(ax, drawing.size))

    def save_map(
        self,
        path: str | Path,
        *,
        size: tuple[float, float] | None = None,
        dpi: float = _DPI,
        **options: Any,
    ) -> None:
        """Write the map, replacing any file of that name.

        Parameters
        ----------
        path : str or Path
            Ending in .html for the interactive map, or in .png, .svg or .pdf.
        size : (width, height), optional
            Of a picture, in inches. By default it follows the map's shape.
        dpi : float
            Of a PNG.
        **options
            Those of `explore` for a page, or of `plot` for a picture.

        Examples
        --------
        >>> result.save_map("regions.pdf", size=(6, 6), title="Poverty in Georgia")
        """
        from contigua._drawing.figures import offscreen, require_size, save_figure
        from contigua._drawing.static_map import PrintMap

        path = user_path(path)
        if require_format(path, PAGES + PICTURES, "a map") in PAGES:
            warn_of_unused({"size": size is not None, "dpi": dpi != _DPI}, "a page fits its window")
            write_text(
                path,
                wait_for("Drawing the map", lambda: self.explore(**options).get_root().render()),
            )
            return
        if options.pop("editable", False):
            raise InputError(f"Only a page can be edited, and {path.name} is a picture. Use .html.")
        require_size(size, dpi)
        drawing = wait_for("Drawing the map", lambda: PrintMap.of(self._partition, **options))
        save_figure(offscreen(drawing.draw, size or drawing.size), path, dpi)

    def save_report(
        self,
        path: str | Path,
        *,
        title: str | None = None,
        view: Box | None = None,
        against: Labels | None = None,
        stability: pd.Series | None = None,
        command: str | None = None,
    ) -> None:
        """Write a report as one HTML file that needs no network, replacing any of that name.

        Parameters
        ----------
        path : str or Path
            Ending in .html.
        title : str, optional
            The heading.
        view : (west, south, east, north), optional
            The part to show, in the layer's coordinates.
        against : labels, column name or path, optional
            Another plan, such as the existing districts, to be set beside this one.
        stability : pandas.Series, optional
            The output of `stability`, to be given by region.
        command : str, optional
            What the report gives as the way to repeat the run, instead of the Python call.

        Examples
        --------
        >>> result.save_report("report.html")
        """
        from contigua._drawing.report import report_page

        require_format(Path(path), PAGES, "a report")
        run = self._run if command is None else replace(self._run, command=command)
        other = run.other_labels(against)
        hierarchy = self.tree._hierarchy if run.from_the_tree else None
        page = wait_for(
            "Writing the report", lambda: report_page(run, hierarchy, title, view, other, stability)
        )
        write_text(user_path(path), page)

    def save(
        self, path: str | Path, *, stability: pd.Series | None = None, overwrite: bool = False
    ) -> None:
        """Write the data with a column `region`, or `region_2` if that name is taken.

        Named regions add the column `region_name`, `previous` adds `old_region` and `moved`, and
        `sites` add `cost`, that of the trip to the site.

        Parameters
        ----------
        path : str or Path
            Ending in .gpkg, .shp, .geojson, .fgb, .parquet, .csv or .tsv.
        stability : pandas.Series, optional
            The output of `stability`, as a further column.
        overwrite : bool
            Whether to replace an existing file. A GeoPackage keeps its other layers.

        Examples
        --------
        >>> result.save("regions.gpkg")
        """
        path = user_path(path)
        check_destinations([path], overwrite=overwrite)
        added = unit_columns(self._partition)
        if stability is not None:
            added["stability"] = self._problem.by_row(self._run.per_unit(stability), np.nan)
        write_layer(self._problem.rows.frame, added, path)

    def save_regions(
        self, path: str | Path, *, areas: bool = False, overwrite: bool = False
    ) -> None:
        """Write one row for each region: its summary and, except in a table, its dissolved shape.

        Parameters
        ----------
        path : str or Path
            Ending in .gpkg, .shp, .geojson, .fgb, .parquet, .csv or .tsv.
        areas : bool
            For points and lines, write polygons that tile the ground around them: each place
            belongs to the region of the nearest unit, out to a little beyond their convex hull.
        overwrite : bool
            Whether to replace an existing file. A GeoPackage keeps its other layers.

        Examples
        --------
        >>> result.save_regions("regions.csv")
        """
        path = user_path(path)
        check_destinations([path], overwrite=overwrite)
        if path.suffix.lower() in TABLE_FORMATS or self._problem.rows.geometry is None:
            warn_of_unused({"areas": areas}, f"{path.name} is a table, with no shapes")
            table = self.summary()
        elif areas:
            table = gpd.GeoDataFrame(self.summary(), geometry=self._partition.areas())
        else:
            table = self.regions
        write_layer(table, {}, path)

    def __repr__(self) -> str:
        regions, units = counted(self._partition.k, "region"), counted(self._problem.units, "unit")
        return f"<Regionalization: {regions} of {units}, {headline(self._partition)}>"

    def _repr_html_(self) -> str:
        table = self.summary().filter(
            regex="^region_name$|^size$|_(mean|deviation|commonest|trip)$"
        )
        drawable = (
            self._problem.rows.geometry is not None and self._problem.units <= _MOST_NOTEBOOK_UNITS
        )
        shown = (
            self.explore()._repr_html_() if drawable else f"<p>{html.escape(repr(self)[1:-1])}</p>"
        )
        return shown + table.to_html(max_rows=30, max_cols=14, float_format="{:,.4g}".format)
