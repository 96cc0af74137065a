from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support.maps import grid, outside

from contigua import DataWarning, InputError, join_table, read_table

CLEAN = "key,name,income,share\n001,Añasco,12345.5,25\n002,Bühl,2345.25,0.5\n003,Cé,-345.75,12.5\n"
HEADER, BODY = CLEAN.split("\n", 1)
EXPECTED = {
    "key": ["001", "002", "003"],
    "name": ["Añasco", "Bühl", "Cé"],
    "income": [12345.5, 2345.25, -345.75],
    "share": [25, 0.5, 12.5],
}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    **{
        code: CLEAN.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "stray byte": CLEAN.encode().replace("é".encode(), b"\xe9"),
    "decomposed": CLEAN.replace("ü", "u\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "pipes": CLEAN.replace(",", "|"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("12345", "12.345").replace("2345,", "2.345,"),
    "thousands spaces": EUROPEAN.replace("12345", "12\u00a0345").replace("2345,", "2\u202f345,"),
    "thousands commas": CLEAN.replace("12345.5", '"12,345.5"').replace("2345.25", '"2,345.25"'),
    "apostrophes": CLEAN.replace("12345", "12'345"),
    "percent signs": CLEAN.replace("5\n", "5 %\n"),
    "currency": CLEAN.replace("12345", "$12345").replace("-345.75", "($345.75)"),
    "true minus": CLEAN.replace("-", "−"),
    "exponent": CLEAN.replace("12345.5", "1.23455E+04"),
    "title": "Income by town\n\n" + CLEAN,
    "padded title": "Income by town,,,\nExported,2020,,\n,,,\n" + CLEAN,
    "group names": ",,Money,Money\n" + CLEAN,
    "units": f"{HEADER}\n,,EUR,%\n{BODY}",
    "total": CLEAN + "Total,,14345,38\n",
    "footnote": CLEAN + "\nSource: the census\n",
    "empty rows": CLEAN.replace("\n", "\n,,,\n  \n"),
    "spaces": CLEAN.replace(",", " , "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "sep line": "sep=;\n" + EUROPEAN,
}


def table(content, **options):
    Path("t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table("t.csv", **options)


@pytest.mark.filterwarnings("ignore::contigua.DataWarning")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("id", [None, "KEY"])
def test_an_ordinary_file_reads_as_the_clean_one(form, id):
    assert table(FORMS[form], id=id).to_dict("list") == EXPECTED


@pytest.mark.parametrize(
    "spelling", ["", "NA", "n/a", "NaN", "null", "-", "..", ":", "#N/A", "#DIV/0!", "missing"]
)
def test_spellings_of_missing(spelling):
    assert table(CLEAN.replace("2345.25", spelling)).income.isna().tolist() == [False, True, False]


def test_a_second_header_and_a_total_without_keys_are_left_out():
    with pytest.warns(DataWarning, match=r"line 2 \('2010'\), 6 \('60'\)"):
        read = table("town,income\n,2010\nAyr,10\nBude,20\nCork,30\n,60\n")
    assert read.income.tolist() == [10, 20, 30]
    assert len(table("rate,income\n,5\n0.5,10\n0.2,20\n0.9,30\n,60\n")) == 5


def test_namibia_is_not_missing():
    assert table("iso,v\nNA,1\nNO,2\n").iso.tolist() == ["NA", "NO"]


def test_years_as_column_names():
    assert list(table("Population\nkey,1990,2000\na,1,2\nb,3,4\n")) == ["key", "1990", "2000"]


def test_an_ambiguous_mark_is_refused_unless_something_settles_it():
    text = "key;v\na;1.234\nb;12.500\n"
    with pytest.raises(InputError, match="'v', '1.234'.*decimal=','"):
        table(text)
    assert table(text, decimal=",").v.tolist() == [1234, 12500]
    assert table("key;v;w\na;1.234;0,5\nb;12.500;1\n").v.tolist() == [1234, 12500]
    assert table(text.replace(";", ",")).v.tolist() == [1.234, 12.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("key,v\na,1,5\nb,2\nc,3\n", "Line 2 .* has 3 cells, but the header has 2"),
        ("key,v\n", "no rows"),
        ('key,v\na,"1\nb,2\n', "quot"),
        ("key,v,v\na,1,2\n", "two columns named 'v'"),
        (CLEAN.encode("utf-16")[:-1], "not whole"),
    ],
)
def test_broken_tables(content, message):
    with pytest.raises(InputError, match=message):
        table(content)


def test_a_cut_off_line_is_pointed_out():
    with pytest.warns(DataWarning, match="fewer cells.*cut short"):
        table(CLEAN[:-8])


def test_workbooks():
    book = openpyxl.Workbook()
    for row in (
        ["Income by town"],
        [],
        ["key ", "v", "w"],
        [1, 1.234, "1,5"],
        [2, "n/a", "2,25"],
        [3, 2.125, 3],
    ):
        book.active.append(row)
    book.create_sheet("Empty")
    book.save("t.xlsx")
    read = read_table("t.xlsx", id="key")
    pd.testing.assert_frame_equal(
        read,
        pd.DataFrame({"key": ["1", "2", "3"], "v": [1.234, np.nan, 2.125], "w": [1.5, 2.25, 3]}),
    )
    book.create_sheet("Notes").append(["Collected in May"])
    book.save("t.xlsx")
    assert len(read_table("t.xlsx")) == 3
    book["Notes"].append(["Year", 2020])
    book.save("t.xlsx")
    assert len(read_table("t.xlsx", id="key")) == 3
    with pytest.raises(InputError, match="Sheet, Notes.*sheet="):
        read_table("t.xlsx")
    assert len(read_table("t.xlsx", sheet="Sheet")) == 3
    Path("t.xlsx").write_bytes(Path("t.xlsx").read_bytes()[:900])
    with pytest.raises(InputError, match="not a readable workbook"):
        read_table("t.xlsx")


def test_the_europe_file():
    read = read_table(outside("europe/Europe.csv"))
    assert read.shape == (27, 25)
    assert (read.country.iloc[0], read.select_dtypes("number").shape[1]) == ("Albania", 24)
    assert read.percUrban.between(1, 100).all()


@pytest.mark.parametrize(
    "keys", [[3, 1, 2], [3.0, 1.0, 2.0], [" 003", "001 ", "2"], ["3.0", "01", "02"]]
)
def test_keys_match_however_they_were_saved(keys):
    layer = grid(1, 3).set_axis([7, 7, 5])
    joined = join_table(
        layer, pd.DataFrame({" CODE": keys, "v": [30, 10, 20]}), id="Key", table_id="code"
    )
    assert joined.v.tolist() == [10, 20, 30]
    assert joined.drop(columns="v").equals(layer)
    assert "v" not in layer


def test_keys_that_differ_only_in_zeros_stay_apart():
    layer = pd.DataFrame({"key": ["01", "1", "02"]})
    assert join_table(
        layer, pd.DataFrame({"key": ["1", "01", "2"], "v": [1, 2, 3]}), id="key"
    ).v.tolist() == [2, 1, 3]


def test_unmatched_keys_are_listed():
    with pytest.warns(DataWarning) as caught:
        joined = join_table(grid(1, 3), pd.DataFrame({"key": [1, 2, 99], "v": [1, 2, 3]}), id="key")
    assert [str(warning.message).split(": ")[-1] for warning in caught] == ["003.", "99."]
    assert joined.v.isna().tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"key": ["001", "001", "2", "3"]}, "duplicate keys: 001"),
        ({"key": ["x", "y"]}, "No key of the table"),
        ({"code": [1]}, "no column 'key' in the table.*table_id="),
    ],
)
def test_refused_joins(other, message):
    with pytest.raises(InputError, match=message):
        join_table(grid(1, 3), pd.DataFrame(other), id="key")


def test_a_column_on_both_sides_is_kept_twice_if_it_differs():
    layer = grid(1, 3)
    with pytest.warns(DataWarning, match="'a_table'"):
        joined = join_table(
            layer, pd.DataFrame({"key": layer.key, "name": layer.name, "a": 1, "B": 2}), id="key"
        )
    assert list(joined) == [*layer, "a_table", "B"]


@pytest.mark.parametrize("keys", [["310010", "310020", "310030"], ["Ayr", "St Ives", "Cork"]])
@pytest.mark.parametrize(
    "notes",
    [
        "__________\nInvented figures\n",
        "\nInvented figures,,\n",
        "Total,6,6\nProvisional\n",
        "Source: the census, 2021\n1 Rounded\n",
        "Note: rounded, weighted, and revised, in May\n",
    ],
)
def test_notes_under_a_table_are_left_out(keys, notes):
    text = "key,v,w\n" + "".join(f"{key},1,2\n" for key in keys)
    with pytest.warns(DataWarning, match="Left out units, totals or notes") as warned:
        assert table(text + notes, id="key").key.tolist() == keys
    assert len(warned) == 1


@pytest.mark.filterwarnings("error::contigua.DataWarning")
@pytest.mark.parametrize(
    "keys",
    [
        ["01001", "01002", "2A004"],
        ["DE1", "DE2", "DEA"],
        ["Ayr", "Cork", "St Ives"],
        ["E1 : A", "E2 : B", "W3 : C"],
    ],
)
def test_a_last_row_without_values_is_no_note(keys):
    assert table("key,v\n{},1\n{},2\n{},\n".format(*keys), id="key").key.tolist() == keys
