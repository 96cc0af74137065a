from pathlib import Path

import geopandas as gpd
import libpysal
import networkx as nx
import pandas as pd
import pytest
from support.maps import example, grid, links, outside, pairs

import contigua
from contigua import DataWarning, InputError, read_weights, write_weights

# The first and third rows are linked, then the third and fourth; the second is an island.
FRAME = pd.DataFrame({"code": ["01", "02", "03", "04"], "other": list("wxyz"), "v": [0, 1, 2, 9]})
FORMS = {
    "from 0.gal": "4\n0 1\n2\n1 0\n\n2 2\n0 3\n3 1\n2\n",
    "from 1.gal": "0 4 layer POLY_ID\r\n4 1\r\n3\r\n1 1\r\n3\r\n2 0\r\n3 2\r\n1\r\n4\r\n",
    "keyed.GAL": "\ufeff0 4 my layer other\nw 1\ny\nx 0\n\ny 2\nw z\nz 1\ny",
    "unnamed key.gal": "4\nw 1\ny\nx 0\ny 1\nz\nz 0\n",
    "zeros.gwt": "0 4 layer code\n01 03 0\n03 01 0\n03 04 2.5\n",
    "lost zeros.gwt": "0 4 layer code\n1 3 1\n3 4 1\n",
    "from 0.gwt": "4\n0 2 1\n2 3 1\n",
    "bare.csv": "0,2\n2,3\n",
    "header.csv": "id_a;id_b\n1;3\n4;3\n",
    "columns.csv": ",weight,focal,neighbor\n0,1,w,y\n1,0,x,x\n2,0.5,z,y\n3,0,w,x\n",
    "spare cells.csv": "0,2,,,,\n2,3,,,,\n",
    "spaces.txt": "w y\ny z\n",
}


def merged(frame, weights, **options):
    tree = contigua.agglomerate(frame, columns="v", weights=weights, **options)
    return [sorted(frame.other.iloc[tree.members(merge.id)]) for merge in tree.merges]


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("rows", [[0, 1, 2, 3], [3, 1, 0, 2]])
def test_forms(name, rows):
    Path(name).write_bytes(FORMS[name].encode())
    assert merged(FRAME.iloc[rows], name) == [["w", "y"], ["w", "y", "z"]]


def test_one_way_links_and_row_numbers_are_announced():
    Path("w.csv").write_text("0,2\n2,3\n")
    notices = " ".join(contigua.agglomerate(FRAME, columns="v", weights="w.csv").notices)
    assert "2 links one way only" in notices
    assert "row numbers, counted from 0" in notices


def test_row_numbers_beside_a_key_are_a_warning():
    Path("w.gal").write_text(FORMS["from 0.gal"])
    with pytest.warns(DataWarning, match="not values of 'other'"):
        assert merged(FRAME, "w.gal", id="other")[0] == ["w", "y"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("w.gal", "1000000000\n0 1\n1\n", "claims 1,000,000,000 units"),
        ("w.gal", "4\n0 1\n2\n1 0\n", "says 4 units, but the file lists 2"),
        ("w.gal", "4\n0 999999999999\n2\n", "truncated"),
        ("w.gal", "2\n0 1\n7\n1 0\n", "does not list: 7"),
        ("w.gal", "2\n0 0\n0 0\n", "more than once: 0"),
        ("w.gal", "four\n", "Line 1"),
        (
            "w.gal",
            "0 4 l code\n01 0\n02 0\n03 0\n05 0\n",
            "Only in the weights: 05. Only in the data: 04",
        ),
        ("w.gwt", "9\n0 2 1\n", "9 units, the data 4"),
        ("w.gwt", "4\n0 2 x\n", "Line 2"),
        ("w.gwt", "0 2 1\n2 3 1\n", "Line 1"),
        ("w.csv", "1,2\n2,3\n", "from 0 or from 1.*id="),
        ("w.csv", "w,y\nz\n", "Line 2"),
        ("w.txt", "0 1 0 0 0\n" * 5, r"shape \(5, 5\), but the data have 4"),
        ("w.txt", "0 1 0 0 0 0\n" * 3, "full matrix, but it has 3 rows and line 1 has 6"),
        ("w.txt", "0 NA 0 0 0\n" + "0 1 0 0 0\n" * 4, "holds NA among its numbers"),
        ("w.csv", ",w,x,q\nw,0,1,0\nx,1,0,1\ny,0,1,0\n", "match no row of their own: q"),
        ("w.swm", "UID;Unknown\n\x04\0\0", "ArcGIS weights file; it may be truncated"),
        ("w.dbf", "nonsense", "Cannot read w.dbf"),
        ("w.mat", "x", "Use one of"),
    ],
)
def test_refusals(name, text, message):
    Path(name).write_text(text)
    with pytest.raises(InputError, match=message):
        merged(FRAME, name)


@pytest.mark.parametrize("name", ["w.gal", "w.gwt", "w.csv", "w.tsv"])
@pytest.mark.parametrize("ids", [["01", "02", "10", "1"], [5, 6, 7, -8], ["=a", "ü", "c,d", "e"]])
def test_written_weights_come_back_whole(name, ids):
    graph = nx.empty_graph(ids)
    graph.add_edges_from([(ids[0], ids[2]), (ids[2], ids[3])])
    write_weights(graph, name)
    back = read_weights(name)
    assert (set(back.unique_ids), links(back)) == (set(ids), pairs(*graph.edges))
    assert list(back.isolates) == [ids[1]]
    with pytest.raises(InputError, match="exists already"):
        write_weights(graph, name)


def test_libpysal_reads_what_we_write(georgia):
    graph = contigua.contiguity(georgia, id="AreaKey")
    write_weights(graph, "w.gal", id="AreaKey")
    assert links(libpysal.graph.read_gal("w.gal")) == links(graph)


def test_ids_with_spaces_do_not_fit_a_gal_file():
    with pytest.raises(InputError, match="Cell 0.*edge list"):
        write_weights(contigua.contiguity(grid(), id="name"), "w.gal")
    assert not list(Path().iterdir())


def test_real_gal_files():
    counties = gpd.read_file(example("sids2.shp")).sample(frac=1, random_state=0)
    tree = contigua.agglomerate(counties, columns="SIDR74", weights=outside("maps/ncCC89.gal"))
    alone = [counties.NAME.iloc[root] for root in tree.roots if root < 100]
    assert sorted(alone) == ["Dare", "Hyde"]
    tracts, path = gpd.read_file(outside("maps/NY8_utm18.gpkg")), outside("maps/NY_nb.gal")
    assert links(read_weights(path)) == links(libpysal.graph.read_gal(path))
    by_file, by_graph = (
        contigua.agglomerate(tracts, columns="Z", weights=w)
        for w in (path, libpysal.graph.read_gal(path))
    )
    assert by_file.merges == by_graph.merges


def grid_with_a_moved_row():
    """UID counts the rows as they were before one moved to the top."""
    layer = grid(6, 6).assign(UID=range(1, 37))
    return layer.iloc[[14, *range(14), *range(15, 36)]].reset_index(drop=True)


@pytest.mark.parametrize("id", ["UID", None])
@pytest.mark.parametrize("written_by", ["UID", "row"])
def test_the_shapes_decide_between_a_key_and_row_numbers(id, written_by):
    layer = grid_with_a_moved_row()
    write_weights(contigua.contiguity(layer.assign(row=range(1, 37)), id=written_by), "w.gal")
    tree = contigua.agglomerate(layer, columns="a", weights="w.gal", id=id)
    assert tree.merges == contigua.agglomerate(layer, columns="a").merges
    meaning = "values of 'UID'" if written_by == "UID" else "row numbers"
    assert [text for text in tree.notices if "taken as" in text and meaning not in text[:60]] == []
    assert any("farther apart" in text for text in tree.notices)
    with pytest.warns(DataWarning, match="other links, and there are no shapes"):
        contigua.agglomerate(pd.DataFrame(layer[["a", "UID"]]), columns="a", weights="w.gal", id=id)


def test_a_moved_row_is_noticed_without_any_key():
    write_weights(contigua.contiguity(grid(6, 6)), "w.gal")

    def with_first_row_and(row):
        layer = grid(6, 6).iloc[[row, *range(1, row), 0, *range(row + 1, 36)]]
        return contigua.agglomerate(layer.reset_index(drop=True), columns="a", weights="w.gal")

    with pytest.warns(DataWarning, match="neighbours elsewhere on the map.*Cell 0"):
        with_first_row_and(21)
    assert "5 links between units that do not touch" in " ".join(with_first_row_and(7).notices)


@pytest.mark.filterwarnings("error::contigua.DataWarning")
def test_ferries_and_nearest_neighbours_raise_no_alarm(georgia):
    ferries = contigua.contiguity(georgia, add_links=[(0, 50), (0, 90)])
    for graph in (ferries, libpysal.graph.Graph.build_knn(georgia.centroid, 4)):
        assert contigua.agglomerate(georgia, columns="PctPov", weights=graph).roots


@pytest.mark.parametrize(
    "text",
    [
        "OBJECTID,Field1,other,NID,WEIGHT\n1,0,w,y,1\n2,0,y,z,0.5\n",
        "OID_,src_other,nbr_other,LENGTH\n1,w,y,0\n2,z,y,5\n",
        "a,b,touch\nw,y,1\nw,x,0\ny,z,1\nx,z,0\n",
    ],
)
def test_other_columns_are_not_taken_for_links(text):
    Path("w.csv").write_text(text)
    assert merged(FRAME, "w.csv") == [["w", "y"], ["w", "y", "z"]]


def test_unnamed_ends_among_more_columns_are_a_warning():
    Path("w.csv").write_text("p,q,r\n0,2,7\n2,3,9\n")
    with pytest.warns(DataWarning, match="Took 'p' and 'q'"):
        merged(FRAME, "w.csv")
