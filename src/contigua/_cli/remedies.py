"""The flag and the values that stand for an option in a message."""

import csv
import io
from collections.abc import Callable, Iterable
from typing import Any

from contigua._base.wording import cell_text
from contigua._cli.own_flags import flag_name
from contigua._cli.quoting import quoted

# The options whose flag has another name.
RENAMED = {
    "table_id": "join_id",
    "bounds": "bound",
    "add_links": "add_link",
    "remove_links": "remove_link",
}


def _with_commas(cells: Iterable[Any]) -> str:
    csv.writer(text := io.StringIO(), lineterminator="").writerow(cells)
    return text.getvalue()


_VALUES: dict[str, Callable[[Any], list[str]]] = {
    "balance": lambda shares: [f"{name}={share:.0%}" for name, share in shares.items()],
    "bounds": lambda ends: [f"{name}={a or ''}:{b or ''}" for name, (a, b) in ends.items()],
    "exclude": lambda selection: selection.tests or ["COL=VALUE"],
    "max_moved": lambda share: [f"{100 * share:g}%"],
    "na_values": lambda codes: [_with_commas(codes)],
    "remove_links": lambda pairs: [_with_commas(pair) for pair in pairs],
}


def as_flag(option: str, value: Any) -> dict[str, Any]:
    """The flag, the values with which it is repeated, and the text to type."""
    name = f"{value}_islands" if option == "islands" else option
    flag = flag_name(RENAMED.get(name, name))
    if value is ... or value is True or option == "islands":
        return {"flag": flag, "values": [], "text": flag}
    value = "none" if value is None else value
    values = _VALUES[option](value) if option in _VALUES else [cell_text(value)]
    return {"flag": flag, "values": values, "text": " ".join(f"{flag} {quoted(v)}" for v in values)}
