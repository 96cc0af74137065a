"""Graphs as networkx and GerryChain save and hold them."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pandas as pd
import pytest
from support.command import cli, facts
from support.maps import are_the_halves, halves, links, pairs

import contigua
from contigua import InputError

FORMS = {
    "adjacency": nx.adjacency_data,
    "edges": lambda graph: nx.node_link_data(graph, edges="edges"),
    "links": lambda graph: nx.node_link_data(graph, edges="links"),
}


def dual(first=0, columns=("GEOID", "income")):
    """The rook graph of `halves`, with the nodes in its order."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6), first)
    for name in columns:
        cells = [getattr(cell, "__geo_interface__", cell) for cell in halves()[name].tolist()]
        nx.set_node_attributes(graph, dict(enumerate(cells, first)), name)
    return graph


def save(graph, form="adjacency"):
    Path("dual.json").write_text(json.dumps(FORMS[form](graph)))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("key", [[], ["--id", "GEOID"]])
def test_as_input(form, key):
    save(dual(), form)
    found = facts("check", "dual.json", "-c", "income", *key)
    assert (found["links"], found["notices"]) == (60, [])
    cli("run", "dual.json", "-k", 2, "--effort", "none", *key, "-o", "out.csv")
    written = pd.read_csv("out.csv", dtype={"GEOID": str})
    assert list(written) == ["id", "GEOID", "income", "region"]
    assert written.GEOID.tolist() == halves().GEOID.tolist()
    assert are_the_halves(written.region)


def test_nodes_with_shapes_and_no_key():
    save(dual(first=100, columns=["geometry"]))
    assert contigua.read_layer("dual.json").geometry.tolist() == halves().geometry.tolist()
    assert facts("check", "dual.json")["links"] == 60


@pytest.mark.parametrize("id", [None, "GEOID", "UID", "tract"])
def test_as_weights_for_rows_in_another_order(id):
    save(dual(columns=["GEOID"]))
    assert links(contigua.read_weights("dual.json")) == pairs(*dual().edges)
    layer = halves().sample(frac=1, random_state=0).reset_index(drop=True)
    layer = layer.rename(columns={"GEOID": id}) if id == "tract" else layer
    given, found = (
        contigua.agglomerate(layer, columns="income", weights=weights, id=id)
        for weights in ("dual.json", "rook")
    )
    assert given.merges == found.merges


@pytest.mark.parametrize(
    "text",
    [
        '{"nodes": [{"id": 0}], "adjacency": [[{"id": 1}]]}',
        '{"nodes": [{"id": 0}, {"id": 0}], "edges": []}',
        '{"nodes": [1], "edges": []}',
        '{"directed": false, "nodes": [{"id"',
    ],
)
def test_broken_graphs(text):
    Path("dual.json").write_text(text)
    with pytest.raises(InputError, match="as a graph in networkx's JSON"):
        contigua.read_table("dual.json")


class Wrapper:
    """GerryChain 1.0's graph is no networkx graph, and in a partition it renumbers its nodes."""

    def __init__(self, graph, renumbered):
        names = list(graph)[::-1]
        inner = nx.relabel_nodes(graph, names.index) if renumbered else graph
        self.nodes, self.neighbors = list(inner), inner.neighbors
        self.is_rx_graph = lambda: renumbered
        self.original_nx_node_id_for_internal_node_id = names.__getitem__


@pytest.mark.parametrize("renumbered", [False, True])
def test_a_gerrychain_graph(renumbered, monkeypatch):
    module = SimpleNamespace(Graph=Wrapper, FrozenGraph=Wrapper)
    monkeypatch.setitem(sys.modules, "gerrychain.graph.graph", module)
    graph = nx.Graph([("a", "b"), ("b", "c")])
    graph.add_node("island")
    contigua.write_weights(Wrapper(graph, renumbered), "w.gal")
    back = contigua.read_weights("w.gal")
    assert (links(back), list(back.isolates)) == (pairs(*graph.edges), ["island"])
