"""Options that have no effect beside the others. They are named, and the work goes on."""

from collections.abc import Iterator, Mapping

from contigua._base.notices import warn
from contigua._base.wording import in_words
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._options.resolving import DEFAULTS, PRECOMPUTED, criterion_of
from contigua._options.starts import RandomStart


def warn_of_unused(given: Mapping[str, object], reason: str) -> None:
    """`given` tells, by an option's name, whether it was set."""
    if names := [name for name, value in given.items() if value]:
        warn(f"Ignored {in_words(names)}: {reason}.")


def warn_of_unused_settings(settings: Settings) -> None:
    for names, reason in _without_effect(settings):
        warn_of_unused({name: _is_set(settings, name) for name in names}, reason)
    init = settings["init"]
    if given := [name for name in ("sites", "previous") if settings.get(name) is not None]:
        random = isinstance(init, RandomStart) or (isinstance(init, str) and init == "random")
        warn_of_unused({"a random init": random}, f"the search starts from {given[0]}")
        warn_of_unused(
            {"the names in fixed": settings["fixed"] is not None},
            f"its rows stay together and apart, but in any region of {given[0]}",
        )
    if isinstance(init, RandomStart) and init.weight is None:
        warn_of_unused({"the power of init": init.power != RandomStart.power}, "it has no weight")


def _without_effect(settings: Settings) -> Iterator[tuple[list[str], str]]:
    criterion, has_values = settings["criterion"], settings["metric"] in PRECOMPUTED
    if (
        not criterion_of(settings).compares_columns
        and settings["columns"] is None
        and not has_values
    ):
        yield ["metric", "scale"], f"{worded('criterion', criterion)} compares no values"
        weighs_people = settings["previous"] is not None or settings["sites"] is not None
        if criterion_of(settings).of_outlines and not weighs_people:
            yield ["sample_weight"], "only the borders count"
    if settings["effort"] == "none":
        yield ["compactness"], "only a search can shorten the borders"


def _is_set(settings: Settings, name: str) -> bool:
    value, default = settings.get(name), DEFAULTS[name]
    return value is not None if default is None else value != default
