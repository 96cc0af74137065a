"""Three to six options at once, on maps in several pieces, against a checker of our own."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from support.maps import grid

import contigua

pytestmark = [
    pytest.mark.usefixtures("short_searches"),
    pytest.mark.filterwarnings("ignore::contigua.DataWarning"),
]


def archipelago(rng):
    """Three islands of squares, and a hidden plan from which rules that can be kept are drawn."""
    layer = grid(5, 12, seed=int(rng.integers(99)))
    layer = layer[~np.isin(layer.index % 12, (5, 9))].reset_index(drop=True)
    x, y = layer.bounds.minx.astype(int), layer.bounds.miny.astype(int)
    plan = pd.Series(pd.factorize(np.digitize(x, [3, 5, 9]) * 2 + ((y >= 3) & (x < 9)))[0])
    marked = layer.sample(frac=1, random_state=rng).groupby(plan).head(2).index
    return layer.assign(
        pop=rng.integers(1, 30, len(layer)),
        w=rng.integers(0, 4, len(layer)),
        side=np.where(x < 3, "west", "east"),
        town=plan.where(layer.index.isin(marked) & (plan % 3 == 0)),
        depot=plan.where(layer.index.isin(marked) & (plan % 3 == 1)),
        plan=plan,
    )


def drawn_options(rng, layer):
    totals, sizes = layer["pop"].groupby(layer.plan).sum(), layer.plan.value_counts()
    offered = [
        {"solid": True},
        {"linkage": ("average", "complete", "single")[rng.integers(3)]},
        {"init": ("random", contigua.RandomStart("seeds"), layer.plan)[rng.integers(3)]},
        {"criterion": ("border", "distance")[rng.integers(2)]},
        {"bounds": {"pop": (0.8 * totals.min(), (None, 1.2 * totals.max())[rng.integers(2)])}},
        {"size": (sizes.min() - 1, sizes.max() + 2)},
        {"balance": {"w": 1.0}}
        if layer.w.groupby(layer.plan).sum().max() < layer.w.sum() / 4
        else {},
        {"within": "side"},
        {"together": "town"},
        {"fixed": "depot"},
        {"sample_weight": "w"},
    ]
    chosen = rng.choice([one for one in offered if one], rng.integers(3, 7), replace=False)
    options = {name: value for one in chosen for name, value in one.items()}
    open_count = {"bounds", "size"} & {*options} and not {"balance", "init"} & {*options}
    return options | {"k": "max" if open_count and rng.random() < 0.6 else layer.plan.nunique()}


def check(layer, options, result):
    labels, shapes = result.labels, layer.geometry.to_numpy()
    common = shapely.intersection(shapes[:, None], shapes)
    linked = shapely.length(common) > 0 if "solid" in options else ~shapely.is_empty(common)
    graph, regions = nx.from_numpy_array(linked), layer.groupby(labels)
    assert sorted(set(labels)) == list(range(result.k))
    assert result.k >= layer.plan.nunique() if options["k"] == "max" else result.k == options["k"]
    assert all(nx.is_connected(graph.subgraph(rows.index)) for _, rows in regions)
    for totals, (low, high) in (
        (regions["pop"].sum(), options.get("bounds", {}).get("pop", (0, None))),
        (regions.size(), options.get("size", (0, None))),
        (regions.w.sum(), (0, 2 * layer.w.sum() / result.k if "balance" in options else None)),
    ):
        assert totals.between(low, high or np.inf).all()
    assert "within" not in options or regions.side.nunique().max() == 1
    assert "together" not in options or labels.groupby(layer.town).nunique().max() == 1
    if "fixed" in options:
        assert labels.groupby(layer.depot).nunique().max() == regions.depot.nunique().max() == 1
        assert result.summary().region_name.is_unique
    if options.get("criterion") == "border":
        expected = sum(labels[a] != labels[b] for a, b in graph.edges)
    else:
        weights = layer.w if "sample_weight" in options else pd.Series(1, layer.index)

        def residuals(values, by):
            means = values.mul(weights, axis=0).groupby(by).transform("sum")
            return (values - means.div(weights.groupby(by).transform("sum"), axis=0)).fillna(0)

        values = layer.bounds[["minx", "miny"]] if "criterion" in options else layer[["a", "b"]]
        squares = weights @ residuals(values, labels) ** 2
        spread = weights @ residuals(values, labels * 0) ** 2 / weights.sum()
        expected = (squares if "criterion" in options else squares / spread).sum()
    assert result.objective == pytest.approx(expected) == result.to_dict()["objective"]


@pytest.mark.parametrize("seed", range(40))
def test_every_option_holds_beside_the_others(seed):
    rng = np.random.default_rng(seed)
    layer = archipelago(rng)
    options = drawn_options(rng, layer) | {"columns": ["a", "b"]}
    result = contigua.regionalize(layer, **options)
    check(layer, options, result)
    shuffled = contigua.regionalize(layer.sample(frac=1, random_state=0), **options)
    assert shuffled.labels.sort_index().equals(result.labels)
