"""The layout of --help: flags under the question that they serve."""

from itertools import groupby
from typing import Any

from typer.core import TyperCommand

# In the order shown, each with the library's options that it holds. The flags for files and output
# name their own heading.
HEADINGS = {
    "Regions that are alike": "columns solid compactness nearness scale metric",
    "Floors, ceilings and balance": "bounds size balance",
    "Districts": "keep_whole max_splits previous max_moved seats",
    "Territories": "sites site_id travel",
    "Any question": "criterion sample_weight within together fixed",
    "Output": "",
    "Input": "id na_values exclude missing",
    "Neighbours": "weights snap islands add_links remove_links",
    "Search": "effort init seed n_jobs",
    "Tree": "linkage digits ties",
}
_FIRST = "Arguments", "Options"


def heading_of(option: str) -> str:
    return next((heading for heading, held in HEADINGS.items() if option in held.split()), "Search")


def _heading(parameter: Any) -> str:
    usual = _FIRST[parameter.param_type_name == "option"]
    return getattr(parameter, "rich_help_panel", None) or usual


class GroupedCommand(TyperCommand):
    """Typer orders its headings as the flags were declared, and shows none in plain text."""

    def get_params(self, ctx: Any) -> list[Any]:
        order = [*_FIRST, *HEADINGS]
        return sorted(super().get_params(ctx), key=lambda one: order.index(_heading(one)))

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for heading, parameters in groupby(self.get_params(ctx), _heading):
            with formatter.section(heading):
                formatter.write_dl([one.get_help_record(ctx) for one in parameters])
