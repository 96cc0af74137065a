"""A start that the caller names by its column."""

from contigua._base.errors import InputError
from contigua._base.wording import listing, suggestion
from contigua._keys.matching import columns_named, find_column
from contigua._options.declarations import Settings
from contigua._options.starts import START_WORDS
from contigua._problem.rows import Rows


def start_column(rows: Rows, settings: Settings) -> object | None:
    init, columns = settings["init"], rows.frame.columns
    if not isinstance(init, str) or init in START_WORDS:
        return None
    if not columns_named(columns, init):
        raise InputError(
            f"Unknown init {init!r}.{suggestion(init, [*START_WORDS, *columns])} Use: 'tree', "
            f"'random', or a column of labels. The columns are: {listing(columns, 40)}."
        )
    return find_column(rows.frame, init)


def with_start_labels(rows: Rows, settings: Settings) -> Settings:
    """The settings as a search takes them, in which the only words are the `START_WORDS`."""
    column = start_column(rows, settings)
    return settings if column is None else settings | {"init": rows.frame[column]}
