"""Tables as statistical offices publish them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.command import cli
from support.maps import are_the_halves, halves

import contigua
from contigua import DataWarning, InputError, join_table, read_table

SYMBOLS = {5: "250,000+", 6: "2,500-", 7: "-", 8: "N", 9: "(X)"}


def write_census(layer, symbols=SYMBOLS):
    lines = [
        ["GEO_ID", "NAME", "B19013_001E", "B19013_001M"],
        ["Geography", "Geographic Area Name", "Estimate!!Median", "Margin of Error!!Median"],
    ]
    for at, (key, income) in enumerate(zip(layer.GEOID, layer.income, strict=True)):
        error = "***" if at in symbols else 900 + at
        lines.append([f"1400000US{key}", f"Tract {at}; County", symbols.get(at, income), error])
    text = "".join("".join(f'"{cell}",' for cell in line) + "\r\n" for line in lines)
    Path("acs.csv").write_text(text, encoding="utf-8-sig")


@pytest.mark.parametrize("key_type", [str, int])
def test_a_census_download(key_type, caplog):
    layer = halves()
    write_census(layer)
    layer["GEOID"] = layer.GEOID.astype(key_type)
    caplog.set_level("INFO", "contigua")
    with pytest.warns(DataWarning, match=r"open-ended.*B19013_001E.*250,000\+") as warned:
        joined = join_table(layer, "acs.csv", id="GEOID", table_id="GEO_ID")
    expected = layer.income.to_numpy(float, copy=True)
    expected[5:10] = 250_000, 2500, np.nan, np.nan, np.nan
    np.testing.assert_array_equal(joined.B19013_001E.astype(float), expected)
    assert joined.B19013_001M.isna().tolist() == [at in SYMBOLS for at in range(36)]
    assert list(joined.columns[4:]) == ["NAME", "B19013_001E", "B19013_001M"]
    assert "prefix 1400000US" in caplog.text
    assert len(warned) == 1


def test_census_regions_from_the_command_line():
    halves().drop(columns="income").to_file("in.gpkg")
    write_census(halves(), {0: "N", 7: "-", 22: "(X)"})
    words = "--join acs.csv --id GEOID --join-id GEO_ID -c B19013_001E --missing neighbours"
    cli("run", "in.gpkg", "-k", 2, "--effort", "none", *words.split(), "-o", "out.csv")
    assert are_the_halves(pd.read_csv("out.csv").region)


def test_withheld_values_do_not_stop_a_run_on_all_columns():
    write_census(halves(), {8: "N"})
    joined = join_table(halves(), "acs.csv", id="GEOID", table_id="GEO_ID")
    with pytest.warns(DataWarning, match="Left out B19013_001E, B19013_001M, as some values"):
        result = contigua.regionalize(joined, 2, id="UID", effort="none")
    assert result.to_dict()["columns"] == ["income"]


def test_a_eurostat_download():
    Path("t.tsv").write_text(
        "freq,unit,geo\\TIME_PERIOD\t2021 \t2022 \n"
        "A,PC,AT11\t12.3 p\t: c\nA,PC,AT12\t: \t-4 bep\nA,PC,AT13\t7.25 \t0 n\n"
    )
    table = read_table("t.tsv", id="geo")
    assert table.geo.tolist() == ["AT11", "AT12", "AT13"]
    np.testing.assert_array_equal(
        table[["2021", "2022"]].astype(float), [[12.3, np.nan], [np.nan, -4], [7.25, 0]]
    )


def test_annotated_text_in_a_frame():
    frame = pd.DataFrame({"v": ["1.5 p", "2,500-", "N", "4"]})
    with pytest.warns(DataWarning, match="open-ended"):
        table = contigua.dissimilarities(frame, columns="v", scale=None, missing="drop")
    assert table.loc[0, [1, 3]].tolist() == [2498.5, 2.5]


@pytest.mark.parametrize(
    "cells",
    [["Y", "N", "N"], ["N", "N", "N"], ["12 N", "45 S", "3 N"], ["2 km", "5 m", "7"], ["1a", "2b"]],
)
def test_other_letters_stay_text(cells):
    pd.DataFrame({"key": list("abc")[: len(cells)], "v": cells}).to_csv("t.csv", index=False)
    assert read_table("t.csv").v.tolist() == cells


@pytest.mark.parametrize(
    ("ours", "theirs", "message"),
    [
        (["101", "102"], ["DE101", "DE102"], "table's keys have 'de' before"),
        (["Ada County", "Bay County"], ["Ada", "Bay"], "layer's keys have ' county' after"),
        (["11", "12"], ["1101", "1102", "1201", "1202"], "table's .* subdivisions"),
        (["13-001", "13-003"], ["13001", "13003"], "punctuation"),
        (["13001000100", "13001000200"], ["1.3E+10", "1.31E+10"], "spreadsheet has rounded"),
        (["Ada", "Bay"], ["13001", "13003"], "names, and the table's are codes of 5 digits"),
        (["13001", "13103"], ["48001", "48203"], "begin with '13'.*begin with '48'"),
    ],
)
def test_keys_that_differ(ours, theirs, message):
    with pytest.raises(InputError, match=f"No key of the table.*{message}"):
        join_table(pd.DataFrame({"key": ours}), pd.DataFrame({"key": theirs}), id="key")


@pytest.mark.parametrize(("column", "sexes"), [("year", "T"), ("wave", "T"), ("TIME", "FM")])
def test_a_long_table_is_named(column, sexes):
    rows = [
        (key, sex, year, key * year) for key in range(1, 37) for sex in sexes for year in (7, 8)
    ]
    long = pd.DataFrame(rows, columns=["UID", "sex", column, "rate"])
    with pytest.raises(InputError, match=f"long table, with a row for each place and '{column}'"):
        join_table(halves(), long, id="UID")


def with_cell(cell, **more):
    columns = {"code": list("abcd"), "v": [cell, "400", "401", "402"], **more}
    pd.DataFrame(columns).to_csv("t.csv", index=False)
    return read_table("t.csv")


EUROSTAT = [{"geo\\TIME_PERIOD": "x"}, {"w": ["1", ":", "2", "3"]}, {"w": ["1 (e)", *"234"]}]
CENSUS = [{"GEO_ID": "x"}, {"DP03_0062E": 1}, {"w": ["(X)", *"234"]}, {"w": ["3,500+", *"234"]}]


@pytest.mark.filterwarnings("ignore:Took open-ended")
@pytest.mark.parametrize("more", [{}, {"coastal": list("YNYN")}, *EUROSTAT, *CENSUS])
def test_signs_are_read_only_in_their_offices_tables(more):
    assert with_cell("1.2 b", **more).v[0] == (1.2 if more in EUROSTAT else "1.2 b")
    assert with_cell("2,500-", **more).v[0] == (2500 if more in CENSUS else "2,500-")


@pytest.mark.parametrize(
    "cell", ["1.2 bn", "1234-", "12 in", "50 p", "65+", "10²", "12¹", "5①", "(1)", "1.234 567"]
)
def test_text_that_could_be_another_number_is_named(cell):
    table = with_cell(cell, w=range(4))
    assert table.v[0] == cell
    with pytest.raises(InputError, match=f"row 0 holds '{re.escape(cell)}'"):
        contigua.dissimilarities(table, columns="v")
    with pytest.warns(DataWarning, match=f"'v', as '{re.escape(cell)}' is not a number"):
        contigua.dissimilarities(table)


def test_a_whole_column_with_suffixes_is_not_taken_for_categories():
    with pytest.raises(InputError, match="holds '1.2 bn'"):
        contigua.dissimilarities(pd.DataFrame({"v": ["1.2 bn", "3 bn", "3 bn"]}), columns="v")


def test_a_heading_of_the_map_does_not_vouch_for_a_joined_table():
    layer = pd.DataFrame({"code": list("abcd"), "GEO_ID": "x"})
    with pytest.raises(InputError, match="holds '1234-'"):
        contigua.dissimilarities(join_table(layer, with_cell("1234-"), id="code"), columns="v")
    with pytest.warns(DataWarning, match="open-ended"):
        contigua.dissimilarities(layer.assign(v=["100-", "400", "401", "402"]), columns="v")


def test_brackets_are_a_minus_only_where_there_is_no_other():
    with pytest.warns(DataWarning, match=r"brackets as negative.*\(12.5\)"):
        assert with_cell("(12.5)").v[0] == -12.5
    assert with_cell("", v=["(12.5)", "-3", "4", "5"]).v[0] == "(12.5)"


def test_a_comma_after_groups_with_spaces_is_a_decimal_one():
    assert with_cell("1 234,567").v[0] == 1234.567


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ([310010, 310020, 310030], "{} PLACE 0"),
        ([3100104, 3100203, 3100302], "{} Abaeté"),
        ([3100104.0, 3100203.0, 3100302.0], "{}"),
        (["310010", "310020", "310030"], "{}7"),
        (["E310010", "E310020", "E310030"], "E{} : Exton 001A"),
        (["310010 - Ayr", "310020 - Bude", "310030 - Cork"], "{}"),
    ],
)
def test_keys_are_joined_by_their_code(ours, theirs, caplog):
    caplog.set_level("INFO", "contigua")
    table = pd.DataFrame({"key": map(theirs.format, [310030, 310010, 310020]), "v": [3, 1, 2]})
    joined = join_table(pd.DataFrame({"key": ours}), table, id="key")
    assert joined.to_dict("list") == {"key": ours, "v": [1, 2, 3]}
    assert "Matched the keys by their" in caplog.text


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["3100101", "3100102", "3100201"], ["310010", "310020"]),
        (["1", "2"], ["1 High Street", "1 Mill Lane", "2 High Street"]),
        (["1", "2", "3"], ["1 High Street", "17 Mill Lane", "40 High Street"]),
        (["AB1", "AB2"], ["AB1 2CD", "AB2 3EF"]),
    ],
)
def test_codes_that_are_not_one_to_one_are_not_joined(ours, theirs):
    with pytest.raises(InputError, match="No key of the table"):
        join_table(pd.DataFrame({"key": ours}), pd.DataFrame({"key": theirs}), id="key")
