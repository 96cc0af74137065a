"""`contigua tree`."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from contigua._api.tree import Tree
from contigua._api.trees import agglomerate, clink
from contigua._base.errors import InputError
from contigua._base.wording import amount, counted, listing
from contigua._cli import arguments
from contigua._cli.options import Manners, Method, Neighbours, Source
from contigua._cli.terminal import say, say_json, say_table, say_written
from contigua._files.destinations import PICTURES, check_destinations, require_format, write_text
from contigua._files.output import TABLE_FORMATS, require_layer_format, write_layer, write_table
from contigua._result.run import plain

_NEWICK = (".nwk", ".newick")
_LAST_MERGES, _LEAVES = 12, 50


@dataclass(frozen=True)
class TreeRequest:
    ties: str
    clink: str | None
    k: int | None
    height: float | None
    outputs: list[Path]
    labels: Path | None
    plot: Path | None

    @property
    def cuts(self) -> bool:
        return self.k is not None or self.height is not None


def run_tree(
    source: Source, neighbours: Neighbours, method: Method, request: TreeRequest, manners: Manners
) -> None:
    for path in request.outputs:
        require_format(path, TABLE_FORMATS + _NEWICK, "a tree (a picture goes to --plot)")
    if request.plot:
        require_format(request.plot, PICTURES, "a plot")
    if request.labels and not request.cuts:
        raise InputError("--labels needs a cut. Give -k or --height.")
    written = [path for path in (*request.outputs, request.labels, request.plot) if path]
    check_destinations(
        written, inputs=arguments.input_files(source, neighbours), overwrite=manners.overwrite
    )
    frame = arguments.load(source)
    if request.labels:
        require_layer_format(request.labels, frame)

    tree = _build(frame, source, neighbours, method, request)
    labels = tree.cut(request.k, height=request.height) if request.cuts else None
    sizes = None if labels is None else labels[labels >= 0].value_counts().sort_index().tolist()
    for path in request.outputs:
        if path.suffix.lower() in _NEWICK:
            write_text(path, tree.to_newick() + "\n")
        else:
            table = tree.to_frame().reset_index()
            write_table(
                table.assign(children=[" ".join(map(str, ids)) for ids in table["children"]]), path
            )
    if request.labels and labels is not None:
        write_layer(frame, {"region": labels.to_numpy("int32")}, request.labels)
    if request.plot:
        from contigua._drawing.figures import offscreen, save_figure  # slow to import
        from contigua._drawing.tree_plot import tree_size

        size, k = tree_size(len(frame), _LEAVES), None if sizes is None else len(sizes)
        save_figure(
            offscreen(lambda ax: tree.plot(ax, k=k, max_leaves=_LEAVES), size), request.plot
        )

    if manners.json:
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


def _build(
    frame: pd.DataFrame,
    source: Source,
    neighbours: Neighbours,
    method: Method,
    request: TreeRequest,
) -> Tree:
    options = arguments.source_options(source, frame) | arguments.method_options(method)
    if request.clink is None:
        return agglomerate(
            frame, ties=request.ties, **options, **arguments.neighbour_options(neighbours)
        )
    if neighbours not in (Neighbours(), Neighbours("none")) or options.pop("linkage") != "ward":
        raise InputError("--clink takes neither weights nor a linkage. Leave those flags out.")
    return clink(frame, order=request.clink, **options)


def _say_tree(tree: Tree, sizes: list[int] | None) -> None:
    last = tree.merges[-_LAST_MERGES:]
    rows, clusters = [], len(tree.roots)
    for merge in reversed(last):
        rows.append(
            [
                str(merge.id),
                f"{clusters:,}",
                f"{len(merge.children):,}",
                f"{merge.size:,}",
                amount(merge.lower),
            ]
        )
        clusters += len(merge.children) - 1
    say_table(["merge", "clusters", "children", "units", "height"], rows)
    counts = (
        (len(tree.merges), "merge"),
        (len(tree.roots), "root"),
        (len(tree.reversals), "reversal"),
    )
    say(f"\nThe last {len(last)} of " + ", ".join(counted(*count) for count in counts) + ".")
    if sizes is not None:
        say(f"The cut has {counted(len(sizes), 'cluster')}, of sizes {listing(sizes, 20)}.")
