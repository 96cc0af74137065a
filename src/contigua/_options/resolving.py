"""From the options that were given to complete settings."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

from pandas.api.types import is_list_like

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
_NEEDS = {
    "max_splits": "keep_whole",
    "max_moved": "previous",
    "seats": "balance",
    "site_id": "sites",
    "travel": "sites",
}


def resolve_options(given: Mapping[str, Any], **more: Any) -> Settings:
    """Check the options as far as can be done without the data."""
    declared = options_in(Settings)
    checked = {name: declared[name].accepted(value) for name, value in {**given, **more}.items()}
    settings = cast(Settings, DEFAULTS | checked)
    _refuse_incomplete(settings)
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


def needing_shapes(settings: Settings) -> list[str]:
    """The options that measure on the ground, other than those that find the neighbours."""
    used = {
        "criterion": criterion_of(settings).needs_shapes,
        "sites": settings["sites"] is not None,
        "nearness": settings["nearness"] > 0,
    }
    return [name for name in used if used[name]]


def site_columns(settings: Settings) -> list[str]:
    """The columns of the sites that bounds and seats name."""
    bounds = settings["bounds"] if isinstance(settings["bounds"], Mapping) else {}
    ends = [end for pair in bounds.values() if is_list_like(pair) for end in pair]
    return [name for name in (*ends, settings["seats"]) if isinstance(name, str)]


def _refuse_incomplete(settings: Settings) -> None:
    needs: str = criterion_of(settings).needs
    lacking = {name: needed for name, needed in _NEEDS.items() if settings.get(name) is not None}
    for name, needed in (lacking | ({"criterion": needs} if needs == "sites" else {})).items():
        if settings.get(needed) is None or (needed == "balance" and not settings["balance"]):
            given = worded(name, settings["criterion"] if name == "criterion" else ...)
            raise InputError(f"{given} works only together with {worded(needed)}. Add that.")
    if settings["sites"] is None and (texts := site_columns(settings)):
        form = "seats must be" if isinstance(settings["seats"], str) else "A bound is a pair of"
        raise InputError(
            f"{form} plain numbers, not {texts[-1]!r}. Text can only name a column of "
            f"{worded('sites')}."
        )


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
    if settings["nearness"] and not criterion.compares_columns:
        raise InputError(f"{named} compares no columns to weigh nearness against. Leave it out.")
    if criterion.needs == "links" and settings["weights"] is None:
        raise InputError(f"{named} counts the links on borders, so it needs weights.")
    if settings["weights"] is None:
        if settings["within"] is not None:
            raise InputError(f"{worded('within')} works by removing links, so it needs weights.")
        if settings["add_links"] or settings["remove_links"] or settings["islands"] != "keep":
            raise InputError("Without weights there are no links to change. Choose weights.")
        for name in filter(settings.get, ("solid", "compactness")):
            raise InputError(f"{name} counts the links on borders, so it needs weights.")
