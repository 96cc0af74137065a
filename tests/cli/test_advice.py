"""Every message that recommends a flag is provoked here, and its advice is followed."""

import ast
import re
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from support.command import cli, refusal
from support.maps import grid, halves
from typer.testing import CliRunner

import contigua
from contigua._cli.main import app
from contigua._search import tuning


def run(file, flags="", k=2):
    return f"run {file} -k {k} --effort none {flags}"


MAP, ISLAND = "map.parquet", "island.parquet"
TABLE = "--join table.csv --id UID --join-id key"
SITES = f"check {MAP} --sites sites.parquet --site-id name"
TIGHT = f"run {MAP} -k 3 -c income --bound UID=221:223"
# The command; words of the message, as the source has them; and the flags that it recommends.
# A * stands for the value that the message gives. A later flag overrides an earlier one.
CASES = [
    (run(MAP, "--join table.csv --join-id key"), "--join needs the key column", "--id UID"),
    (run(MAP, "--join table.csv --id UID"), "Name the table's key", "--join-id key"),
    (run(MAP, f"{TABLE} --join-id score"), "The table's column", "--join-id key"),
    (run(MAP, f"{TABLE} --id GEOID"), "The layer's column", "--id UID --join-id key"),
    (run("names.parquet"), "Join a table of values", "--join words.csv --id word"),
    ("check names.parquet", "Join a table of values", "--join words.csv --id word"),
    (run("table.gpkg"), "holds no shapes. Give a map", f"INPUT={MAP} {TABLE}"),
    (run("two.gpkg"), "has several layers", "--layer b"),
    (run("two"), "has several layers", "--layer b"),
    (run("book.xlsx", "--weights none"), "has several sheets", "--sheet b"),
    (run("notes.xlsx", "--weights none"), "To take another", "--sheet b"),
    (run("legacy.csv", "--weights none"), "If names look wrong", "--encoding cp1252"),
    (run("marked.csv", "--weights none"), "name its encoding", "--encoding cp1252"),
    (run("marks.csv", "--weights none"), "Say which sign is the decimal", "--decimal ,"),
    (run("projected.csv"), "If they are projected", "--crs 32616"),
    (run("table.csv"), "needs shapes, and the data have none. Give", "--weights none"),
    ("check bare.parquet", "unknown (set one with", "--crs 32616"),
    (run("bare.parquet", "-o o.geojson --overwrite"), "take the GeoJSON's", "--crs 32616"),
    (run("bare.parquet", "--map m.html --basemap"), "A basemap needs data", "--crs 32616"),
    (run(MAP, "-o table.csv"), "exists already", "--overwrite"),
    (run(MAP, "--show-links --map m.png"), "need an .html map", "--map m.html"),
    (f"tree {MAP} --labels l.csv", "--labels needs a cut", "-k 2"),
    (f"tree {MAP} --labels l.csv", "--labels needs a cut", "--height 3"),
    (f"tree {MAP} -o t.png", "a picture goes to", "-o=OUT --plot t.png"),
    (run("wide.parquet"), "The table is cut short", "--json"),
    (
        f"run {MAP} -k max --size 18: --effort cludia --names a,b",
        "is not known. Use",
        "--names=OUT --name-by UID",
    ),
    (f"run {MAP} -k max --effort cludia", "needs a floor", "--bound UID=200:"),
    (f"run {MAP} -k min --effort cludia", "needs a ceiling", "--bound UID=:400"),
    (
        f"run {MAP} -k 2 --criterion border --effort cludia",
        "With no balance or bounds",
        "--balance UID=5%",
    ),
    (f"{TIGHT} --effort none", "let it search", "--effort normal"),
    (run("wider.parquet", "--effort exact"), "is limited to", "--effort thorough"),
    (run("gap.parquet"), "to fill in their neighbours' mean", "--missing neighbours"),
    ("check exclave.parquet", ", or add ", "--remove-link *"),
    ("run chess.parquet -k 2 -c v", "for solid ones", "--solid"),
    *(
        (command, words, f"--missing {policy}")
        for command, words in (
            (run("gap.parquet"), "There are missing values in"),
            ("check gap.parquet", "There are missing values in"),
            (run("withheld.csv", "--weights line.csv --id key"), "as some values are withheld"),
        )
        for policy in ("drop", "neighbours")
    ),
    (run("gap.parquet", "--sample-weight income"), "Fill them in", "--missing drop"),
    (run("gap.parquet", "--bound income=1:"), "Fill them in", "--missing zero"),
    (run("gap.parquet"), "if they stand for none", "--missing zero"),
    (run("empty.parquet"), "The geometry is empty", "--missing drop"),
    ("check empty.parquet", "The geometry is empty", "--missing drop"),
    (run(ISLAND, "-c gap --missing neighbours"), "No neighbour has a value", "--missing drop"),
    (run(ISLAND, "-c gap --missing neighbours"), "or link the islands", "--link-islands"),
    (run("odd.parquet", "-c code"), "look like codes", "--na-values * --missing *"),
    (run("odd.parquet", "-c income --bound high=1:"), "look like", "--na-values * --missing *"),
    (run("odd.parquet", "-c typo"), "alone holds over", "--na-values * --missing *"),
    (run("odd.parquet", "-c huge --missing drop"), "or immense values", "--na-values *"),
    (run("odd.parquet", "-c text --missing drop"), "Correct those cells", "--na-values secret"),
    (run(ISLAND, "-c income", k=1), "or link the islands", "--link-islands"),
    (run("table.csv", "--id key --weights split.csv", k=1), "or add links", "--add-link 1,36"),
    (
        run("table.csv", "--id key --weights split.csv --link-islands"),
        "Linking islands needs",
        "--link-islands=OUT --add-link 1,36",
    ),
    *(
        (f"check {ISLAND} -c income", "The map is in", flags)
        for flags in ("--link-islands", "--drop-islands", "--add-link 0,1")
    ),
    *(
        (run(ISLAND, "-c income --together pair"), "must share a region, but lie", flags)
        for flags in ("--link-islands", "--add-link 0,1")
    ),
    ("check hairline.parquet", "If they should touch", "--snap *"),
    ("check parcels.parquet", "such as streets", "--snap *"),
    (run("parcels.parquet"), "such as streets", "--snap *"),
    (run("exclave.parquet", "--id name"), "A small detached part", "--remove-link *"),
    (run("points.parquet"), "those of a Delaunay", "--weights knn=5"),
    (run("points.parquet"), "those of a Delaunay", "--weights distance=1000"),
    (run("points.parquet", "--areas"), "needs a file for the polygons", "--regions r.gpkg"),
    (run("points.parquet", "--snap 1000"), "Points have no gaps", "--snap=OUT --weights *"),
    (run("mixed.parquet"), "but of another kind in", "--weights *"),
    (run(MAP, "--add-link 1,36"), "name another key", "--id UID"),
    (run(ISLAND, "-c income --id pair --add-link 1,2"), "name another key", "--id UID"),
    (run(MAP, "--id third --add-link 1,2"), "Use a unique key", "--id UID"),
    (f"check {MAP} --id side --save-weights w.gal", "need a key without duplicates", "--id UID"),
    (run(MAP, "--id side --weights keyed.csv"), "If another column holds the ids", "--id GEOID"),
    (run(MAP, "--weights inner.csv", k=35), "could count the rows from 0", "--id UID"),
    (run("turned.csv", "--weights split.csv"), "If a column holds the ids", "--id key"),
    (
        run("table.csv", "--weights split.csv --id key --criterion distance"),
        "Pass a Geo",
        "--criterion border",
    ),
    (run(MAP, "--metric chisquare --scale zscore"), "unscaled counts", "--scale none"),
    *(
        (run(MAP, "--metric canberra --scale zscore"), "values of 0 or more", f"--scale {scale}")
        for scale in ("none", "minmax")
    ),
    (
        run("gap.parquet", "--weights none --missing neighbours"),
        "Choose some, or",
        "--missing drop",
    ),
    (f"tree {MAP} -c side -k 3", "A tie steps over", "--ties pair"),
    (run(MAP, "--id side --map edit.html --editable"), "A plan is saved by id", "--id UID"),
    (run("square.csv", "--metric precomputed --weights none"), "Label rows and", "--id key"),
    (f"run {MAP} --effort none", "Give the number of regions", "-k 2"),
    (f"check {MAP} --max-splits 1", "works only together with", "--keep-whole side"),
    (f"check {MAP} --bound UID=:room", "Text can only name a", "--sites sites.parquet"),
    (f"{SITES} --site-id room", "a name of its own", "--site-id name"),
    (f"{SITES} --travel costs.csv --id side", "travel needs a key", "--id GEOID"),
    (f"{SITES} --travel costs.csv", "No key of travel", "--id *"),
]
# These name a flag that is at fault or show its form, and recommend none.
NO_ADVICE = [
    *("takes COLUMN=", "The weight in --columns", "Cannot read the numbers of", "Leave it out"),
    *("--max-moved takes", "--seats takes", "exclude each other", "Leave those flags out"),
    *("no table is joined", "has no layers", "is not a workbook", "its own way with ties"),
    "is written as a page",
    *("needs a number of regions", "needs a search", "seeks it", "parts those rows", "compares no"),
    *("counts as one more value", "works by removing links", "cannot prove"),
    "lowers nothing but borders",
]
# One statement words the three cases of several layers or sheets.
FOLLOWED_BY_KIND = [". Choose one ("]
# The tests of the European example, the plugin and rows that do not belong follow these.
FOLLOWED_ELSEWHERE = ["name it with --data", "from the Microsoft Store", "to exclude", "mark such"]
# Those of districts and sites follow these.
FOLLOWED_ELSEWHERE += ["measures polygons", "The least found is"]
# This function words only the remedy, for the messages on codes and on outliers above.
PARTS_OF_ADVICE = ["remedy"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    layer = halves().assign(side=np.arange(36) % 6 // 3, third=np.arange(36) // 12)
    first, squares = layer.index == 0, layer.geometry
    speck = shapely.box(506_000, 4_000_000, 506_020, 4_000_020)

    def with_first(shape):
        return layer.set_geometry(squares.where(~first, shape))

    maps = {
        "map": layer,
        "wider": grid(5, 13)[["a", "geometry"]],
        "bare": layer.set_crs(None, allow_override=True),
        "names": layer[["geometry"]].assign(word=[f"w{at}" for at in range(36)]),
        "wide": layer.assign(**{f"v{at}": layer.UID % (at + 2) for at in range(8)}),
        "chess": layer.assign(v=(layer.index + layer.index // 6) % 2),
        "gap": layer.assign(income=layer.income.mask(first)),
        "empty": with_first(shapely.Polygon()),
        "island": with_first(squares.translate(0, -5000)[0]).assign(
            gap=layer.income.mask(first), pair=["a", "a", *[None] * 34]
        ),
        "odd": layer.assign(
            code=layer.income.mask(first, -9999),
            high=layer.UID.mask(first, 99999),
            typo=layer.income.mask(first, 41_234_567),
            huge=layer.income.astype(float).mask(first, np.finfo(float).min),
            text=layer.income.astype(str).mask(first, "secret"),
        ),
        "hairline": with_first(squares[0].buffer(-0.37)),
        "parcels": layer.set_geometry(squares.buffer(-10)),
        "exclave": with_first(squares[0].union(speck)).assign(name="St. A, no. " + layer.GEOID),
        "points": layer.set_geometry(squares.centroid),
        "sites": layer.iloc[[0, 35]][["geometry"]].assign(name=["A", "B"], room=400),
        "mixed": with_first(squares[0].centroid),
    }
    keys = np.arange(1, 37)
    table = pd.DataFrame({"key": keys, "score": keys % 7 + 100.5})
    line = pd.DataFrame({"from": keys[:-1], "to": keys[1:]})
    tables = {
        "table": table,
        "turned": table.iloc[np.r_[20, 1:20, 0, 21:36]],
        "words": table.assign(word=maps["names"].word),
        "withheld": table.assign(rate=["N", *keys[1:]]),
        "projected": table.assign(lon=squares.centroid.x, lat=squares.centroid.y),
        "line": line,
        "split": line.drop(17),
        "costs": pd.DataFrame({"unit": layer.GEOID, "A": keys, "B": keys[::-1]}),
        "inner": line.head(1),
        "keyed": line.map(lambda key: layer.GEOID[key - 1]),
    }
    folder = tmp_path_factory.mktemp("advice")
    with chdir(folder):
        for name, frame in maps.items():
            frame.to_parquet(f"{name}.parquet")
        for name, frame in tables.items():
            frame.to_csv(f"{name}.csv", index=False)
        Path("two").mkdir()
        for name in "ab":
            layer.to_file("two.gpkg", layer=name)
            layer.to_parquet(f"two/{name}.parquet")
        pyogrio.write_dataframe(table, "table.gpkg")
        for name, other in (("book", table), ("notes", pd.DataFrame({"about": ["words"]}))):
            with pd.ExcelWriter(f"{name}.xlsx") as book:
                other.to_excel(book, sheet_name="a", index=False)
                table.to_excel(book, sheet_name="b", index=False)
        legacy = "name,v\nGenève,1\nZürich,2\nBern,4\n".encode("cp1252")
        Path("legacy.csv").write_bytes(legacy)
        Path("marked.csv").write_bytes(b"\xef\xbb\xbf" + legacy)
        Path("marks.csv").write_text("name;v\na;1,234\nb;2,345\nc;7,000\n")
        Path("square.csv").write_text("key,a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n")
    return folder


def following(words, message, advice):
    """Besides flags, FLAG=OUT takes one out, and INPUT=FILE names another input."""
    words, advice = list(words), shlex.split(advice)
    for before, word in zip([None, *advice], advice, strict=False):
        if word.endswith("=OUT"):
            at = words.index(word[:-4])
            del words[at : at + 2]
        elif word.startswith("INPUT="):
            words[1] = word[6:]
        elif word == "*":
            value = re.search(rf"{before} ('[^']*'|\S*[^\s.])", message)[1]
            words += shlex.split(value)
        else:
            words.append(word)
    return words


@pytest.mark.parametrize(("command", "quote", "advice"), CASES, ids=[case[1] for case in CASES])
def test_following_the_advice_succeeds(files, short_searches, command, quote, advice):
    shutil.copytree(files, ".", dirs_exist_ok=True)
    words = shlex.split(command)
    said = CliRunner().invoke(app, words, catch_exceptions=False).output
    message = next(line for line in said.splitlines() if quote in line)
    assert not re.search(r"\d\.\d{7}", message)
    assert any(word in message for word in advice.split() if word[0] == "-")
    assert quote not in cli(*following(words, message, advice)).output


@pytest.mark.parametrize(
    ("steps", "effort", "advice", "followed"),
    [
        (2e6, "cludia", "effort='normal'", lambda seed: {"effort": "normal"}),
        (2e5, "normal", "effort='thorough'", lambda seed: {"effort": "thorough"}),
        (1.5e5, "thorough", "another seed=", lambda seed: {"seed": seed + 1}),
    ],
)
def test_searching_more_meets_bounds_that_were_missed(monkeypatch, steps, effort, advice, followed):
    """With so few steps, a band that is merely narrow is as hard as one near the limit."""
    for name in ("REPAIR_STEPS_PER_UNIT", "MIDDLE_MAP_STEPS"):
        monkeypatch.setattr(tuning, name, 1)
    monkeypatch.setattr(tuning, "SMALL_MAP_STEPS", steps)

    def refusal_of(**options):
        try:
            contigua.regionalize(grid(10, 10), 14, columns="a", balance={"b": 0.01}, **options)
        except contigua.InfeasibleError as error:
            return str(error)
        return ""

    assert any(
        advice in refusal_of(effort=effort, seed=seed)
        and not refusal_of(**{"effort": effort, "seed": seed} | followed(seed))
        for seed in range(20)
    )


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        ("check gap.parquet --missing drop", "--missing"),
        ("check gap.parquet --missing neighbours", "--missing"),
        (run("gap.parquet", "--weights none"), "--missing neighbours"),
        (run("odd.parquet", "-c code --missing drop"), "--missing"),
        (run("odd.parquet", "-c code --missing neighbours"), "--missing"),
        (f"check {ISLAND} --link-islands --remove-link 0,1 --remove-link 0,6", "-islands"),
        (run(ISLAND, "-c income --drop-islands --within side", k=1), "-islands"),
        (run("parcels.parquet"), "--link-islands"),
        ("check hairline.parquet --snap 1 --remove-link 0,1", "--snap"),
        ("check names.parquet --join names.csv --id word", "--join"),
        (run("turned.csv", "--weights split.csv --id key"), "--id"),
        (run(ISLAND, "-c income --together pair --drop-islands"), "--link-islands"),
    ],
)
def test_nothing_is_recommended_that_is_set_or_cannot_help(files, command, flag):
    shutil.copytree(files, ".", dirs_exist_ok=True)
    Path("names.csv").write_text("word,other\nw0,a\nw1,b\n")
    said = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False).output
    assert "Usage" not in said
    assert flag not in said


def texts_in(node):
    constants = (one.value for one in ast.walk(node) if isinstance(one, ast.Constant))
    return [text for text in constants if isinstance(text, str)]


def spells_a_flag(statement):
    return any(re.search(r"--[a-z]", text) and " " in text for text in texts_in(statement))


def statements():
    """Each simple statement, with the texts of those that use a name which it assigns."""
    for path in Path(contigua.__file__).parent.rglob("*.py"):
        if path.parent.name == "_cli" and path.name in ("main.py", "own_flags.py"):
            continue  # They declare the flags, and hold the help.
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(function, ast.FunctionDef | ast.Module):
                continue
            own = [
                one
                for statement in function.body[bool(ast.get_docstring(function)) :]
                if not isinstance(statement, ast.FunctionDef | ast.ClassDef)
                for one in ast.walk(statement)
                if isinstance(one, ast.stmt) and not hasattr(one, "body")
            ]
            for one in own:
                users = [other for other in own if names(other, ast.Load) & names(one, ast.Store)]
                texts = [text for part in (one, *users) for text in texts_in(part)]
                yield path, function, one, " ".join(texts)


def names(node, use):
    found = (one for one in ast.walk(node) if isinstance(one, ast.Name))
    return {one.id for one in found if isinstance(one.ctx, use)}


def test_no_advice_is_untried():
    known = [case[1] for case in CASES] + NO_ADVICE + FOLLOWED_BY_KIND + FOLLOWED_ELSEWHERE
    found = [
        (path.name, text)
        for path, function, one, text in statements()
        if spells_a_flag(one) or "worded" in names(one, ast.Load)
        if getattr(function, "name", "") not in PARTS_OF_ADVICE
    ]
    assert len(found) > 50
    assert [one for one in found if not any(quote in one[1] for quote in known)] == []


def test_the_library_spells_no_flag():
    packages = {path.parent.name for path, _, one, _ in statements() if spells_a_flag(one)}
    assert packages == {"_cli", "qgis", "_europe"}  # The last speaks of its own command.


def test_python_gets_keywords_before_and_after_a_command(files):
    for _ in range(2):
        with pytest.raises(contigua.InputError, match="Use missing='drop' to leave") as caught:
            contigua.regionalize(contigua.read_layer(files / "gap.parquet"), 2)
        assert "--" not in str(caught.value)
        assert "Use --missing drop to leave" in refusal("run", files / "gap.parquet", "-k", 2)
