"""Weights as ArcGIS writes them, and as full matrices."""

import struct
from pathlib import Path

import libpysal
import numpy as np
import pandas as pd
import pyogrio
import pytest
from support.command import facts
from support.maps import example, halves, links

import contigua
from contigua import DataWarning, InputError

GRAPH = libpysal.graph.Graph.build_contiguity(halves().set_index("UID"), rook=False)
MATRIX = pd.DataFrame(GRAPH.sparse.toarray().astype(int), *[pd.Index(range(1, 37), name="UID")] * 2)
TABLE = GRAPH.adjacency.rename_axis(["UID", "NID"]).rename("WEIGHT").reset_index()


def write_swm(name):
    file = libpysal.io.open(name, "w")
    file.varName = "UID"
    file.write(GRAPH.to_W())
    file.close()


LABELLED = {
    "both.csv": MATRIX.to_csv,
    "no corner.tsv": lambda name: MATRIX.rename_axis(None).to_csv(name, sep="\t"),
    "zero corner.csv": MATRIX.rename_axis("0").to_csv,
    "header.csv": lambda name: MATRIX.to_csv(name, index=False),
    "side.csv": lambda name: MATRIX.to_csv(name, header=False),
    "reordered.csv": MATRIX.iloc[:, ::-1].to_csv,
    "blanks.csv": MATRIX.replace(0, None).to_csv,
    "flags.csv": MATRIX.astype(bool).to_csv,
    "shares.csv": lambda name: (MATRIX / MATRIX.sum()).to_csv(name, sep=";", decimal=","),
    "r.txt": lambda name: MATRIX.add_prefix("X").to_csv(name, sep=" ", index_label=False),
    "arcgis.csv": TABLE.assign(Field1=0)[["Field1", "UID", "NID", "WEIGHT"]].to_csv,
    "arcgis.dbf": lambda name: pyogrio.write_dataframe(TABLE, name),
    "w.swm": write_swm,
    "W.SWM": lambda name: (write_swm("a.swm"), Path("a.swm").rename(name)),
}
UNLABELLED = {
    "bare.csv": lambda name: MATRIX.to_csv(name, index=False, header=False),
    "numpy.txt": lambda name: np.savetxt(name, MATRIX),
    "r.csv": lambda name: MATRIX.add_prefix("V").to_csv(name, index=False),
}


@pytest.mark.parametrize("name", LABELLED | UNLABELLED)
def test_files(name):
    (LABELLED | UNLABELLED)[name](name)
    layer = halves().sample(frac=1, random_state=0) if name in LABELLED else halves()
    layer.to_parquet("in.parquet", index=False)
    found = facts(
        "check", "in.parquet", "--id", "UID", "--weights", name, "--save-weights", "o.gal"
    )
    assert (found["links"], found["doubts"]) == (110, [])
    assert links(contigua.read_weights("o.gal")) == links(GRAPH)


@pytest.mark.parametrize(
    "weights",
    [
        MATRIX,
        MATRIX.iloc[::-1],
        MATRIX.to_numpy(),
        MATRIX.to_numpy(bool),
        MATRIX.to_numpy().tolist(),
    ],
)
def test_dense_matrices(weights):
    options = {"id": "UID", "columns": "income"}
    tree = contigua.agglomerate(halves(), weights=weights, **options)
    assert tree.merges == contigua.agglomerate(halves(), **options).merges


def test_matrices_that_are_no_weights():
    with pytest.warns(DataWarning, match="every unit to every other"):
        contigua.agglomerate(halves(), columns="income", weights=1 - np.eye(36))
    for weights in (np.ones((36, 2)), np.full((36, 36), np.nan), [["a"]]):
        with pytest.raises(InputError, match="square of numbers"):
            contigua.agglomerate(halves(), columns="income", weights=weights)


def test_a_file_that_arcgis_wrote():
    graph = contigua.read_weights(example("us48_CONTIGUITY_EDGES_ONLY.swm"))
    rook = libpysal.graph.Graph.build_contiguity(contigua.read_layer(example("us48.shp")))
    assert sorted(graph.cardinalities) == sorted(rook.cardinalities)


@pytest.mark.parametrize("fixed", [True, False])
def test_arcgis_ids_of_64_bits(fixed):
    first, header = 36_061_000_100, f"UNIQUEID@TRACT;FIXEDWEIGHTS@{fixed};HASID64@True"
    data = f"VERSION@10.1;{header}\n".encode() + struct.pack("<2q", 37, 1)
    for id, others in GRAPH.neighbors.items():
        numbers = [first + id, len(others), *(first + other for other in others)]
        weights = [1 / len(others)] * (1 if fixed else len(others))
        data += struct.pack(f"<{len(numbers)}q{len(weights) + 1}d", *numbers, *weights, len(others))
    Path("w.swm").write_bytes(data + struct.pack("<2q", first, 0))
    graph = contigua.read_weights("w.swm")
    assert links(graph) == {frozenset(first + id for id in link) for link in links(GRAPH)}
    assert list(graph.isolates) == [first]
