"""From the options that were given to complete settings."""

from collections.abc import Mapping
from typing import Any, cast

from contigua._base.errors import InputError
from contigua._options.checks import CONTIGUITY_RULES
from contigua._options.declarations import Settings
from contigua._options.option import options_in

DEFAULTS: dict[str, Any] = {name: option.default for name, option in options_in(Settings).items()}
PRECOMPUTED = ("precomputed", "precomputed_squared")


def settle(given: Mapping[str, Any], **more: Any) -> Settings:
    """Check the options as far as can be done without the data."""
    declared = options_in(Settings)
    checked = {name: declared[name].accepted(value) for name, value in {**given, **more}.items()}
    settings = cast(Settings, DEFAULTS | checked)
    _refuse_conflicts(settings)
    return settings


def contiguity_rule(settings: Settings) -> str | None:
    """The rule by which the neighbours are to be found from polygons, if they are."""
    weights = settings["weights"]
    return weights if isinstance(weights, str) and weights in CONTIGUITY_RULES else None


def _refuse_conflicts(settings: Settings) -> None:
    if settings["metric"] in PRECOMPUTED and settings["columns"] is not None:
        raise InputError("A precomputed matrix has no columns to choose. Leave columns out.")
    if settings["snap"] and not contiguity_rule(settings):
        raise InputError("snap applies to queen and rook contiguity only. Leave it out.")
    if settings["weights"] is None:
        if settings["add_links"] or settings["remove_links"] or settings["islands"] == "link":
            raise InputError("Without weights there are no links to change. Choose weights.")
        for name in filter(settings.get, ("solid", "compactness")):
            raise InputError(f"{name} counts the links on borders, so it needs weights.")
