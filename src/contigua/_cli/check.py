"""`contigua check`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from contigua._base.errors import InputError
from contigua._base.notices import gathered
from contigua._base.wording import amount, counted, listing
from contigua._cli import inputs
from contigua._cli.library_flags import RunFlags, count_from, options_from
from contigua._cli.outputs import Writers, checked_paths, write_each
from contigua._cli.own_flags import CommonFlags, Source
from contigua._cli.terminal import say, say_json, say_written
from contigua._driver.solver import Solver
from contigua._files.weights import formats as weight_files
from contigua._files.weights.link_list import LinkList
from contigua._files.writing.destinations import PAGES
from contigua._files.writing.drafts import write_text
from contigua._options.remedies import worded
from contigua._options.resolving import resolve_options
from contigua._problem.checks.inspection import Inspection, inspect
from contigua._problem.checks.refusals import Refusals
from contigua._problem.labels import with_start_labels
from contigua._problem.neighbours.relation import describe_pieces
from contigua._problem.rows import Rows
from contigua._problem.shapes import length_unit
from contigua._result.facts import plain


def run_check(
    source: Source,
    count: str | None,
    flags: RunFlags,
    map: Path | None,
    links: Path | None,
    common: CommonFlags,
) -> None:
    k = None if count is None else count_from(count)
    outputs = (map, PAGES, "a map of links"), (links, weight_files.FORMATS, "weights")
    written = checked_paths(outputs, inputs.input_files(source, flags), common.overwrite)
    frame = inputs.load(source, flags.id)
    settings = resolve_options(options_from(flags, frame))
    refusals = Refusals(collect=True)
    found = inspect(frame, settings, refusals)
    if found.problem is not None:
        with refusals.caught():
            settings = with_start_labels(found.problem.rows, settings)
            Solver(found.problem, settings).refuse_before_search(k or found.problem.default_count)
    rows, relation = found.draft.rows, found.draft.relation

    if written and relation is None:
        cause = "Choose weights." if settings["weights"] is None else refusals.found[-1]
        raise InputError(f"There are no links to write. {cause}")
    writers: Writers = {}
    if map and relation:
        from contigua._drawing.web_map import links_map  # slow to import

        page = links_map(rows, relation, found.pieces, found.draft.kept).get_root().render()
        writers[map] = partial(write_text, text=page)
    if links and relation:
        if rows.keys.has_duplicates:
            raise InputError(
                f"Weights need a key without duplicates. Name one with {worded('id')}."
            )
        heads, tails = relation.matrix.nonzero()
        key = str(rows.key_columns[0]) if rows.key_columns else rows.keys.name
        listed = LinkList(rows.keys, heads, tails, len(frame), key)
        writers[links] = partial(weight_files.write_links, listed)
    write_each(writers)

    if common.json:
        say_json(plain(_facts(rows, found, refusals.found)), written)
        return
    _say_findings(source.input, rows, found, refusals.found)
    say_written(written)


def _facts(rows: Rows, found: Inspection, refusals: list[str]) -> dict[str, Any]:
    keys, sizes = rows.keys, np.bincount(found.pieces[found.draft.kept])
    relation, warnings = found.draft.relation, found.draft.warnings
    linked = relation is not None
    return {
        "units": len(keys),
        "crs": _crs(rows),
        "usable_columns": found.columns.usable,
        "unusable_columns": found.columns.unusable,
        "missing": {name: keys[at] for name, at in found.columns.missing.items()},
        "excluded": keys[rows.excluded],
        "empty_shapes": keys[found.empty],
        "invalid_shapes": keys[found.invalid],
        "links": relation and relation.matrix.nnz // 2,
        "pieces": np.sort(sizes[sizes > 0])[::-1] if linked else None,
        "islands": keys[_piece_sizes(found) == 1] if linked else None,
        "near_misses": [{"ids": (keys[a], keys[b]), "gap": gap} for gap, a, b in found.near_misses],
        "refusals": refusals,
        "doubts": warnings,
        "notices": [*gathered(), *warnings],
    }


def _crs(rows: Rows) -> str | None:
    return None if rows.geometry is None or rows.geometry.crs is None else rows.geometry.crs.name


def _piece_sizes(found: Inspection) -> np.ndarray:
    """For each row, the number of units in its piece; 0 if a run would drop it."""
    return np.bincount(found.pieces)[found.pieces] * found.draft.kept


def _say_findings(path: Path, rows: Rows, found: Inspection, refusals: list[str]) -> None:
    names, columns, draft = rows.names, found.columns, found.draft
    crs = _crs(rows) or f"unknown (set one with {worded('crs')})"
    say(f"{path.name}: {counted(len(names), 'row')}" + f", CRS {crs}" * (rows.geometry is not None))
    say(f"Usable columns ({len(columns.usable)}): {listing(columns.usable, 200) or 'none'}")
    for name, reason in columns.unusable.items():
        say(f"Not usable: {name}: {reason}")
    if len(found.invalid):
        say(
            f"Invalid shapes ({len(found.invalid)}), which a run repairs by itself: "
            f"{listing(names[found.invalid])}"
        )
    if draft.relation is not None:
        say(
            f"Neighbours: {counted(draft.relation.matrix.nnz // 2, 'link')}, "
            f"{counted(len(np.unique(found.pieces[draft.kept])), 'piece')}, "
            f"{counted((_piece_sizes(found) == 1).sum(), 'island')}"
        )
    fixes = [*refusals, *_fixes_to_links(rows, found), *draft.warnings]
    say("\nTo look at before a run:" if fixes else "\nNothing to fix.")
    for fix in fixes:
        say(f"- {fix}")


def _fixes_to_links(rows: Rows, found: Inspection) -> Iterator[str]:
    names, relation, kept = rows.names, found.draft.relation, found.draft.kept
    if relation is None or relation.street_snap:  # For streets, a warning has the whole remedy.
        return
    distinct, pieces = np.unique(found.pieces[kept], return_inverse=True)
    within = found.draft.rules.within
    if len(distinct) > (1 if within is None else len(np.unique(within.codes[kept]))):
        linkable = rows.geometry is not None and not relation.past_linking
        droppable = not relation.past_linking and 0 < (_piece_sizes(found) == 1).sum() < len(pieces)
        remedies = [
            worded("islands", way) for way in ["link"] * linkable + ["drop"] * int(droppable)
        ]
        yield (
            f"The map is in {len(distinct):,} pieces: "
            f"{describe_pieces(pieces, names[kept], 40)}. Use "
            f"{', '.join([*remedies, worded('add_links')])}, or a k of {len(distinct):,} or more."
        )
    if found.near_misses:
        unit, widest = length_unit(rows.geometry), found.near_misses[-1][0]
        pairs = [
            f"{names[a]} – {names[b]} ({amount(gap)} {unit})" for gap, a, b in found.near_misses
        ]
        snap = worded("snap", float(f"{widest * 1.06:.2g}"))
        yield f"Near misses ({len(pairs):,}): {listing(pairs)}. If they should touch, use {snap}."
