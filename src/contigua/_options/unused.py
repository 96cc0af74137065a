"""Options that have no effect beside the others. They are named, and the work goes on."""

from collections.abc import Mapping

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
    criterion, init = criterion_of(settings), settings["init"]
    starts = [name for name in ("sites", "previous") if settings.get(name) is not None]
    has_values = settings["columns"] is not None or settings["metric"] in PRECOMPUTED
    if not criterion.compares_columns and not has_values:
        reason = f"{worded('criterion', settings['criterion'])} compares no values"
        changed = {name: settings.get(name) != DEFAULTS[name] for name in ("metric", "scale")}
        warn_of_unused(changed, reason)
        if criterion.of_outlines and not starts:  # Sites and old regions weigh the people.
            weighted = settings["sample_weight"] is not None
            warn_of_unused({"sample_weight": weighted}, "only the borders count")
    if settings["effort"] == "none":
        reason = "only a search can shorten the borders"
        warn_of_unused({"compactness": settings["compactness"]}, reason)
    if starts:
        random = isinstance(init, RandomStart) or (isinstance(init, str) and init == "random")
        warn_of_unused({"a random init": random}, f"the search starts from {starts[0]}")
        warn_of_unused(
            {"the names in fixed": settings["fixed"] is not None},
            f"its rows stay together and apart, but in any region of {starts[0]}",
        )
    if isinstance(init, RandomStart) and init.weight is None:
        warn_of_unused({"the power of init": init.power != RandomStart.power}, "it has no weight")
