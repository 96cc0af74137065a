"""Whatever the bytes, our parsers give a result or an InputError."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import contigua

SEEDS = {
    "t.csv": b'Title\nkey;name;v;w\n01;"a;b";1.234,5;5%\n02;\xc3\xa9;n/a;7\n03;c;3;8\nTotal;;4;5\n',
    "t.tsv": "key\tv\n01\t1\n02\t2.5\n03\t3\n".encode("utf-16"),
    "w.gal": b"0 3 layer key\n01 1\n02\n02 2\n01 03\n03 1\n02\n",
    "w.gwt": b"3\n0 1 1.5\n1 0 1.5\n1 2 1\n",
    "w.csv": b"from,to,weight\n01,02,1\n02,03,1\n",
}
TOKENS = [
    b"",
    b"\n",
    b"\r",
    b'"',
    b",",
    b";",
    b"\t",
    b" ",
    b"\0",
    b"-",
    b"\xff\xfe",
    b"9" * 5000,
    b"1e999",
    b"sep=",
    "²٣".encode(),
    b"0",
    b"(",
    b"```",
]
FRAME = pd.DataFrame({"key": ["01", "02", "03"], "x": [1, 2, 4]})


def mutated(data, rng):
    for _ in range(rng.integers(1, 5)):
        start = rng.integers(len(data) + 1)
        end = len(data) if rng.random() < 0.1 else start + rng.integers(6)
        token = rng.bytes(2) if rng.random() < 0.2 else TOKENS[rng.integers(len(TOKENS))]
        data = data[:start] + token + data[end:]
    return data


def read_as_table(name):
    contigua.read_table(name)
    contigua.dissimilarities(contigua.join_table(FRAME, name, id="key"), id="key")


def read_as_weights(name):
    contigua.read_weights(name)
    contigua.agglomerate(FRAME, weights=name)


@pytest.mark.filterwarnings("ignore::contigua.DataWarning")
@pytest.mark.parametrize("name", SEEDS)
@pytest.mark.parametrize("trials", [50, pytest.param(500, marks=pytest.mark.slow)])
def test_only_input_errors(name, trials):
    rng, refused = np.random.default_rng(0), 0
    for _ in range(trials):
        Path(name).write_bytes(mutated(SEEDS[name], rng))
        try:
            (read_as_table if name.startswith("t") else read_as_weights)(name)
        except contigua.InputError:
            refused += 1
    assert 0 < refused < trials
