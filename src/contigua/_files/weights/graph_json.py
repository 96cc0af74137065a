"""A graph in networkx's JSON, as GerryChain saves it: a table of nodes, and their links."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from contigua._base.errors import InputError
from contigua._files.layers.geojson import typed_columns
from contigua._files.text import read_bytes, read_text
from contigua._files.weights.link_list import LinkList

_FIRST_MEMBER = re.compile(rb'\W*\{\s*"(directed|multigraph|graph|nodes|adjacency)"')


def is_graph(path: Path) -> bool:
    """GeoJSON has the same extension."""
    is_json = path.suffix.lower() == ".json" and path.is_file()
    return is_json and bool(_FIRST_MEMBER.match(read_bytes(path, 200)))


def read_graph(path: Path) -> LinkList:
    """Read the adjacency form, or the node-link form. Shapes become well-known text."""
    text = read_text(path)
    try:
        graph = json.loads(text)
        nodes = graph["nodes"]
        place = {str(node["id"]): at for at, node in enumerate(nodes)}
        if "adjacency" in graph:
            around = zip(nodes, graph["adjacency"], strict=True)
            ends = [(node["id"], other["id"]) for node, others in around for other in others]
        else:
            edges = graph["links" if "links" in graph else "edges"]
            ends = [(edge["source"], edge["target"]) for edge in edges]
            ends += [] if graph.get("directed") else [pair[::-1] for pair in ends]
        pairs = np.array([place[str(id)] for pair in ends for id in pair], np.int64)
        if len(place) < len(nodes) or not nodes:
            raise ValueError("it must have nodes, each with an id of its own")
        for node in nodes:
            if isinstance(node.get("geometry"), dict):
                node["geometry"] = shapely.from_geojson(json.dumps(node["geometry"])).wkt
    except (ValueError, KeyError, TypeError, shapely.errors.ShapelyError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"Cannot read {path.name} as a graph in networkx's JSON ({cause}). Save it again."
        ) from None
    ids = pd.Index(list(place), dtype=object)
    table = typed_columns(nodes).set_index("id")
    return LinkList(ids, pairs[0::2], pairs[1::2], len(ids), nodes=table)
