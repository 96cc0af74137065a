"""`contigua tree`."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from contigua._api.build_tree import agglomerate, clink
from contigua._api.tree_result import Tree
from contigua._base.errors import InputError
from contigua._base.wording import amount, counted, listing
from contigua._cli import inputs
from contigua._cli.library_flags import TreeFlags, options_from
from contigua._cli.outputs import Writers, checked_paths, write_each
from contigua._cli.own_flags import CommonFlags, Source, TreeRequest
from contigua._cli.terminal import say, say_json, say_table, say_written
from contigua._files.writing.destinations import PICTURES
from contigua._files.writing.drafts import write_text
from contigua._files.writing.output import (
    LAYER_FORMATS,
    TABLE_FORMATS,
    require_writable,
    write_layer,
    write_table,
)
from contigua._options.declarations import ClinkOptions
from contigua._options.option import options_in
from contigua._options.unused import warn_of_unused
from contigua._result.facts import plain

_NEWICK = (".nwk", ".newick")
_LAST_MERGES, _LEAVES = 12, 50


def run_tree(source: Source, flags: TreeFlags, request: TreeRequest, common: CommonFlags) -> None:
    cuts = request.k is not None or request.height is not None
    if request.labels and not cuts:
        raise InputError("--labels needs a cut. Give -k or --height.")
    outputs = (
        (request.output, TABLE_FORMATS + _NEWICK, "a tree (a picture goes to --plot)"),
        (request.labels, LAYER_FORMATS, "a layer"),
        (request.plot, PICTURES, "a plot"),
    )
    written = checked_paths(outputs, inputs.input_files(source, flags), common.overwrite)
    frame = inputs.load(source, flags.id)
    if request.labels:
        require_writable(frame, request.labels)

    tree = _build(frame, options_from(flags, frame), request.clink)
    labels = tree.cut(request.k, height=request.height) if cuts else None
    sizes = None if labels is None else labels[labels >= 0].value_counts().sort_index().tolist()
    writers: Writers = dict.fromkeys(request.output or (), partial(_write_tree, tree))
    if request.labels and labels is not None:
        writers[request.labels] = partial(write_layer, frame, {"region": labels.to_numpy("int32")})
    if request.plot:
        k = None if sizes is None else len(sizes)
        writers[request.plot] = partial(_write_plot, tree, len(frame), k)
    write_each(writers)

    if common.json:
        merges = tree.to_frame().reset_index().to_dict("records")
        facts = {
            "merges": merges,
            "roots": tree.roots,
            "counts": tree.counts,
            "sizes": sizes,
            "notices": tree.notices,
        }
        say_json(plain(facts), written)
        return
    _say_tree(tree, sizes)
    say_written(written)


def _write_tree(tree: Tree, path: Path) -> None:
    if path.suffix.lower() in _NEWICK:
        write_text(path, tree.to_newick() + "\n")
        return
    table = tree.to_frame().reset_index()
    write_table(table.assign(children=[" ".join(map(str, ids)) for ids in table["children"]]), path)


def _write_plot(tree: Tree, units: int, k: int | None, path: Path) -> None:
    from contigua._drawing.figures import offscreen, save_figure  # slow to import
    from contigua._drawing.tree_plot import tree_size

    draw = partial(tree.plot, k=k, max_leaves=_LEAVES)
    save_figure(offscreen(draw, tree_size(units, _LEAVES)), path)


def _build(frame: pd.DataFrame, options: dict[str, Any], clink_order: Any) -> Tree:
    if clink_order is None:
        return agglomerate(frame, **options)
    warn_of_unused({"--ties": options.pop("ties", None)}, "CLINK has its own way with ties")
    if options.pop("weights", None) or options.keys() - options_in(ClinkOptions).keys():
        raise InputError("--clink takes neither weights nor a linkage. Leave those flags out.")
    return clink(frame, order=clink_order, **options)


def _say_tree(tree: Tree, sizes: list[int] | None) -> None:
    last = tree.merges[-_LAST_MERGES:]
    rows, clusters = [], len(tree.roots)
    for merge in reversed(last):
        figures = clusters, len(merge.children), merge.size, merge.lower
        rows.append([str(merge.id), *map(amount, figures)])
        clusters += len(merge.children) - 1
    say_table(["merge", "clusters", "children", "units", "height"], rows)
    merges, roots = counted(len(tree.merges), "merge"), counted(len(tree.roots), "root")
    reversals = counted(len(tree.reversals), "reversal")
    say(f"\nThe last {len(last)} of {merges}, {roots}, {reversals}.")
    if sizes is not None:
        say(f"The cut has {counted(len(sizes), 'cluster')}, of sizes {listing(sizes, 20)}.")
