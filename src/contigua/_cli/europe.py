"""`contigua europe`."""

from pathlib import Path

import pandas as pd

from contigua._base.progress import stage
from contigua._cli.own_flags import CommonFlags
from contigua._cli.terminal import say, say_json, say_table, say_written
from contigua._europe.data import countries, find_indicators, with_indicators
from contigua._europe.page import NOT_RECOMPUTED, pages
from contigua._europe.study import PRINTED, TITLES, K, Study, recompute
from contigua._files.writing.destinations import check_destinations
from contigua._files.writing.drafts import write_text
from contigua._result.facts import plain


def run_europe(folder: Path, data: Path | None, download: bool, common: CommonFlags) -> None:
    written = [folder / "map.html", folder / "report.html"]
    check_destinations(written, inputs=[data] if data else [], overwrite=common.overwrite)
    layer, study = countries(), None
    if (indicators := find_indicators(data, download)) is not None:
        with stage("Recomputing"):
            study = recompute(with_indicators(layer, indicators))
    for path, page in zip(written, pages(layer, study), strict=True):
        write_text(path, page)

    if common.json:
        facts = {"recomputed": study is not None, "printed": PRINTED}
        if study is not None:
            facts |= {
                "table3": study.table3.to_dict("index"),
                "table4": study.table4.to_dict("index"),
                "proven": study.optimum.proven,
            }
        say_json(plain(facts), written)
        return
    if study is None:
        rows = ([TITLES[name], f"{p:.3f}"] for name, p in PRINTED.items())
        say_table(["Table 4", "printed P"], rows, left=1)
        say(f"\n{NOT_RECOMPUTED}")
    else:
        _say_study(study, layer["code"])
    say_written(written)


def _say_study(study: Study, codes: pd.Series) -> None:
    say("Table 3: P before and after the descent, from twenty random starts and the Ward cut")
    say_table(
        ["start", *study.table3],
        ([start, *(f"{p:.3f}" for p in row)] for start, *row in study.table3.itertuples()),
    )
    say("\nTable 4: the printed P, that of the printed partition on these data, and ours")
    rows = []
    for name, row in study.table4.iterrows():
        paper = [f"{row.printed:.3f}", f"{row.rescored:.6f}"] if name in PRINTED else ["", ""]
        rows.append([TITLES[name], *paper, f"{row.ours:.6f}", row.found if name in PRINTED else ""])
    heading = ["partition", "printed", "rescored", "our best", "runs that gave the printed groups"]
    say_table(heading, rows, left=1)
    best = study.optimum
    say(
        f"\nThe exact search gives P = {best.objective:.6f}, against the paper's "
        f"{PRINTED['relational_local']}:"
    )
    for region in range(K):
        say("  " + " ".join(codes[best.labels == region]))
    say(str(best._run.verdict))
