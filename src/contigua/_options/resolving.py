"""From the options that were given to complete settings."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

from contigua._base.errors import InputError, require_whole
from contigua._options.checks import CONTIGUITY_RULES
from contigua._options.declarations import Count, Settings
from contigua._options.option import options_in
from contigua._options.proximity import proximity_rule
from contigua._options.remedies import worded

if TYPE_CHECKING:
    from contigua._search.criteria import Criterion

DEFAULTS: dict[str, Any] = {name: option.default for name, option in options_in(Settings).items()}
PRECOMPUTED = ("precomputed", "precomputed_squared")


def resolve_options(given: Mapping[str, Any], **more: Any) -> Settings:
    """Check the options as far as can be done without the data."""
    declared = options_in(Settings)
    checked = {name: declared[name].accepted(value) for name, value in {**given, **more}.items()}
    settings = cast(Settings, DEFAULTS | checked)
    _refuse_conflicts(settings)
    return settings


def require_count_or_word(k: Any) -> Count:
    if isinstance(k, str) and k in ("max", "min"):
        return cast(Count, k)
    if isinstance(k, str):
        raise InputError(f"k must be a whole number of regions, 'max' or 'min'; not {k!r}.")
    return require_whole("k", k, 1)


def criterion_of(settings: Settings) -> "Criterion":
    from contigua._search.criteria import criterion_named  # It loads Numba, which --help need not.

    return criterion_named(settings["criterion"])


def contiguity_rule(settings: Settings) -> str | None:
    """The rule by which the neighbours are to be found from polygons, if they are."""
    weights = settings["weights"]
    return weights if isinstance(weights, str) and weights in CONTIGUITY_RULES else None


def from_shapes(settings: Settings) -> bool:
    """Whether the neighbours are to be found from the shapes, and are not given."""
    return bool(contiguity_rule(settings) or proximity_rule(settings["weights"]))


def _refuse_conflicts(settings: Settings) -> None:
    if settings["metric"] in PRECOMPUTED and settings["columns"] is not None:
        raise InputError("A precomputed matrix has no columns to choose. Leave columns out.")
    if settings["snap"] and not contiguity_rule(settings):
        raise InputError("snap applies to queen and rook contiguity only. Leave it out.")
    criterion, named = criterion_of(settings), worded("criterion", settings["criterion"])
    if settings["effort"] == "exact" and not criterion.provable:
        raise InputError(
            f"{worded('effort', 'exact')} cannot prove {named}. Choose another criterion or effort."
        )
    if criterion.of_outlines and settings["compactness"] not in (0, "auto"):
        raise InputError(f"{named} lowers nothing but borders. Leave compactness out.")
    if criterion.needs == "links" and settings["weights"] is None:
        raise InputError(f"{named} counts the links on borders, so it needs weights.")
    if settings["weights"] is None:
        if settings["within"] is not None:
            raise InputError(f"{worded('within')} works by removing links, so it needs weights.")
        if settings["add_links"] or settings["remove_links"] or settings["islands"] != "keep":
            raise InputError("Without weights there are no links to change. Choose weights.")
        for name in filter(settings.get, ("solid", "compactness")):
            raise InputError(f"{name} counts the links on borders, so it needs weights.")
