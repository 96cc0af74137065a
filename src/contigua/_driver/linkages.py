"""From a linkage as users name it to the method that the hierarchy takes."""

from contigua._hierarchy import store
from contigua._hierarchy.store import Formula, Method
from contigua._options.linkages import BetweenWithin, Flexible, LanceWilliams, Linkage

_NAMED = {
    "ward": Method(Formula(store.WARD), 2.0),
    "single": Method(Formula(store.SINGLE)),
    "complete": Method(Formula(store.COMPLETE)),
    "average": Method(Formula(store.AVERAGE)),
    "weighted": Method(Formula(store.AVERAGE, weighted=True)),
    "centroid": Method(Formula(store.CENTROID), 2.0),
    "median": Method(Formula(store.CENTROID, weighted=True), 2.0),
    "ward_beta": Method(Formula(store.WARD_BETA), 2.0),
    "ward_gamma": Method(Formula(store.WARD_GAMMA), 2.0),
}


def method_of(linkage: Linkage) -> Method:
    if isinstance(linkage, BetweenWithin):
        return Method(Formula(store.WARD), float(linkage.alpha))
    if isinstance(linkage, Flexible):
        return Method(Formula(store.FLEXIBLE, bool(linkage.weighted), beta=float(linkage.beta)))
    if isinstance(linkage, LanceWilliams):
        values = map(float, (linkage.alpha1, linkage.alpha2, linkage.beta, linkage.gamma))
        formula = Formula(store.LANCE_WILLIAMS, False, *values)
        return Method(formula, 2.0 if linkage.squared else None)
    return _NAMED[linkage]
