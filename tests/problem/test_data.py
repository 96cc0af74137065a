import copy
import pickle

import libpysal
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support.maps import grid

import contigua
from contigua import DataWarning, InputError


def labels_of(data, k=3, **options):
    return contigua.regionalize(data, k, effort="cludia", **options).labels


@pytest.mark.parametrize(
    "index",
    [
        [0] * 20,
        [f"u{at}" for at in range(20)],
        pd.MultiIndex.from_product([range(4), list("abcde")]),
        pd.date_range("2020", periods=20),
        [1.5, "x", None, (1, 2)] * 5,
    ],
    ids=["duplicates", "text", "levels", "dates", "mixed"],
)
@pytest.mark.filterwarnings("ignore:The index has duplicates")
def test_any_index(index):
    layer = grid().set_axis(index)
    result = contigua.regionalize(layer, 3, effort="cludia")
    assert result.labels.index.equals(layer.index)
    assert result.labels.tolist() == labels_of(grid()).tolist()
    assert labels_of(layer, weights=contigua.contiguity(layer)).equals(result.labels)
    result.save("out.csv")
    result.save_report("report.html")


@pytest.mark.parametrize("kind", ["Graph", "W", "networkx", "directed", "sparse"])
def test_every_kind_of_weights_is_matched_and_left_as_it_was(kind):
    layer = grid().set_index("key")
    graph = libpysal.graph.Graph.build_contiguity(layer, rook=False)
    shuffled = layer.sample(frac=1, random_state=0)
    weights = {
        "Graph": graph.transform("r"),
        "W": graph.to_W(),
        "networkx": graph.to_networkx(),
        "directed": nx.DiGraph(list(graph.to_networkx().edges)),
        "sparse": sparse.coo_matrix(contigua.contiguity(shuffled).sparse),
    }[kind]
    before, frame_before = copy.deepcopy(weights), shuffled.copy()
    assert labels_of(shuffled, weights=weights).sort_index().equals(labels_of(layer))
    assert shuffled.equals(frame_before)
    if kind == "Graph":
        assert weights.equals(before)
    elif kind == "W":
        assert vars(weights).keys() == vars(before).keys()
        assert (weights.neighbors, weights.weights) == (before.neighbors, before.weights)
    elif kind == "sparse":
        assert pickle.dumps(weights) == pickle.dumps(before)
    else:
        assert nx.utils.graphs_equal(weights, before)


def test_labelled_weights_are_never_matched_by_position():
    with pytest.raises(
        InputError, match="Only in the weights: 0, 1.*Only in the data: Cell 0, Cell 1"
    ):
        labels_of(grid().set_index("name"), weights=contigua.contiguity(grid()))
    by_name = contigua.contiguity(grid(), id="name")
    assert labels_of(grid(), weights=by_name, id="name").equals(labels_of(grid()))


def test_arrays_plain_frames_and_read_only_memory():
    layer = grid()
    values, links = np.asfortranarray(layer[["a", "b"]]), contigua.contiguity(layer).sparse
    values.flags.writeable = False
    for data in (values, values.tolist(), pd.DataFrame(values)):
        assert labels_of(data, weights=links).equals(labels_of(layer))


def test_a_result_does_not_follow_later_changes_to_the_data():
    layer = grid()
    result = contigua.regionalize(layer, 2, effort="none")
    layer.loc[:, "a"] = 0.0
    labels = result.labels
    labels[:] = 9
    result.save("out.csv")
    assert pd.read_csv("out.csv").a.tolist() == grid().a.tolist()
    assert result.labels.max() == 1
    assert pickle.loads(pickle.dumps(result)).labels.equals(result.labels)


def test_default_columns_are_named_and_leave_out_keys_regions_and_bounds():
    layer = grid().assign(
        number=range(20), region=range(20), pop=np.arange(20) % 3, text=lambda f: f.b.astype(str)
    )
    result = contigua.regionalize(layer, 2, id="number", bounds={"pop": (1, None)}, effort="cludia")
    assert "Using 3 columns: a, b, text." in result.notices
    assert "Left out text that looks like codes: key." in result.notices


@pytest.mark.parametrize("write", [str, "{:,.2f} ".format, lambda v: f"{v}%".replace(".", ",")])
def test_numbers_stored_as_text(write):
    layer = grid()
    assert labels_of(layer.assign(b=layer.b.map(write)), columns=["A ", "b"]).equals(
        labels_of(layer)
    )


def test_a_column_with_one_bad_cell_is_not_dropped_silently():
    layer = grid().assign(b=lambda frame: frame.b.astype(str).mask(frame.index == 4, "about 5"))
    with pytest.warns(DataWarning, match="'b', as 'about 5' is not a number"):
        labels_of(layer)
    with pytest.raises(InputError, match=r"'b' is not numeric: row Cell 4 \[4\] holds 'about 5'"):
        labels_of(layer, columns="b")


def test_a_constant_column_is_set_aside():
    with pytest.warns(DataWarning, match="constant: same"):
        assert labels_of(grid().assign(same=0.1)).equals(labels_of(grid()))


def test_dropping_rows_says_when_it_cuts_the_map():
    layer = grid(1, 5).assign(a=[1, 2, np.nan, 4, 6])
    with pytest.warns(DataWarning, match="cut the map from 1 piece into 2"):
        assert labels_of(layer, 2, missing="drop").tolist() in ([0, 0, -1, 1, 1], [1, 1, -1, 0, 0])
    with pytest.warns(DataWarning), pytest.raises(InputError, match="2 pieces.*islands='link'"):
        labels_of(layer, 1, missing="drop")
    with pytest.warns(DataWarning):
        assert labels_of(layer, 1, missing="drop", islands="link").tolist() == [0, 0, -1, 0, 0]


def test_gaps_are_filled_with_the_neighbours_mean_from_the_rim_inwards():
    layer = grid(1, 7).assign(a=[1, np.nan, 5, np.nan, np.nan, np.nan, 9])
    result = contigua.regionalize(layer, 7, columns="a", missing="neighbours")
    assert result.summary().a_mean[result.labels].tolist() == [1, 3, 5, 5, 7, 9, 9]
    with pytest.raises(InputError, match="No neighbour has a value.*Cell 4"):
        labels_of(layer.iloc[[0, 4, 6]], columns="a", missing="neighbours")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (grid(), {"k": 0}, "k must be a whole number of 1 or more"),
        (grid(), {"k": 2.0}, "whole number"),
        (grid(), {"k": 21}, "only 20 units"),
        (grid(), {"columns": ["a", "nme"]}, "no column 'nme'.*Did you mean 'name'"),
        (grid(), {"columns": ["name"]}, "not numeric"),
        (grid(), {"columns": ["a", "a"]}, "each once"),
        (grid(), {"columns": "geometry"}, "not numeric"),
        (grid().assign(a=pd.Timestamp("2020")), {"columns": "a"}, "not numeric"),
        (grid().assign(a=["1,234"] * 20), {"columns": "a"}, "'1,234' could have a decimal mark"),
        (
            grid().assign(a=[np.nan, *range(19)]),
            {},
            r"missing values in 'a' \(1 row: Cell 0.*missing='drop'",
        ),
        (grid().assign(a=[np.inf, *range(19)]), {"missing": "drop"}, "infinite.*Cell 0"),
        (grid()[["name", "geometry"]], {}, "no numeric column"),
        (grid().head(0), {}, "no rows"),
        (np.ones(4), {"weights": None}, "2-D array"),
        ("map.shp", {}, "read_layer"),
        (np.eye(4), {}, "needs shapes.*weights=None"),
        (grid(), {"weights": "quen"}, "Did you mean 'queen'"),
        (grid(), {"weights": np.eye(3)}, r"shape \(3, 3\)"),
        (grid(), {"weights": sparse.eye(3)}, r"shape \(3, 3\)"),
        (grid(), {"weights": None, "compactness": 1}, "needs weights"),
        (grid(), {"metric": "cosine"}, "Unknown metric.*'jaccard'"),
        (grid(), {"digits": -1}, "digits"),
        (grid(), {"seed": None}, "seed"),
        (grid(), {"n_jobs": 0}, "n_jobs"),
        (grid(), {"compactness": -1}, "compactness"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(InputError, match=message):
        labels_of(data, **options)


def test_weights_for_another_row_order_are_doubted(georgia):
    links = contigua.contiguity(georgia).sparse
    assert contigua.agglomerate(georgia, columns="X", weights=links).notices == ()
    with pytest.warns(DataWarning, match="another order of the rows"):
        labels_of(georgia.sample(frac=1, random_state=0), columns="PctPov", weights=links)


def test_the_size_of_the_units_does_not_matter():
    assert labels_of(grid().assign(a=grid().a * 1e-170)).equals(labels_of(grid()))
