"""Run by QGIS's own Python, with the name of one scenario."""

import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from unittest import TestCase

from qgis.core import (
    NULL,
    QgsApplication,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis.PyQt.QtCore import QVariant

import contigua_qgis

QUICK = {"EFFORT": 2, "K": 2, "OUTPUT": "TEMPORARY_OUTPUT"}


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.bar = [], []
        self.progressChanged.connect(self.bar.append)

    def pushInfo(self, text):
        self.lines.append(text)

    pushWarning = pushConsoleInfo = setProgressText = pushInfo


def strip(fields, rows, crs="EPSG:3857", shape="Polygon"):
    """A memory layer of squares in a row."""
    layer = QgsVectorLayer(f"{shape}?crs={crs}", "-a $(layer); 'é'", "memory")
    layer.dataProvider().addAttributes([QgsField(name, kind) for name, kind in fields.items()])
    layer.updateFields()
    for at, values in enumerate(rows):
        feature = QgsFeature()
        square = QgsGeometry.fromRect(QgsRectangle(at, 0, at + 1, 1))
        feature.setGeometry(square if shape == "Polygon" else square.centroid())
        feature.setAttributes(list(values))
        assert layer.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(layer)


def numbers(*values, **options):
    return strip({"value": QVariant.Double}, [[value] for value in values], **options)


def run(algorithm, log=None, **inputs):
    if isinstance(algorithm, str):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"contigua:{algorithm}")
    return algorithm.run(inputs, context, log or Log(), {}, False)[0]


def column(layer, name="region"):
    layer = QgsProcessingUtils.mapLayerFromString(layer, context)
    return [feature[name] for feature in layer.getFeatures()]


def loaded(layer_id):
    """Do what the dialog, a batch and a model do with an output when they have finished."""
    layer = QgsProcessingUtils.mapLayerFromString(layer_id, context)
    details = context.layerToLoadOnCompletionDetails(layer_id)
    details.postProcessor().postProcessLayer(layer, context, Log())
    return layer


def to_load(destination="TEMPORARY_OUTPUT"):
    return QgsProcessingOutputLayerDefinition(destination, QgsProject.instance())


def scenario_a_selection_of_a_filtered_layer_with_a_join_and_unsaved_edits():
    layer = strip({"key": QVariant.Int}, [[key] for key in range(8)])
    table = strip({"key": QVariant.Int, "x": QVariant.Int}, enumerate([0, 0, 0, 0, 9, 9, 9, 9]))
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(table)
    join.setJoinFieldName("key")
    join.setTargetFieldName("key")
    join.setPrefix("joined ")
    layer.addJoin(join)
    layer.setSubsetString("key > 0")
    layer.startEditing()
    layer.changeAttributeValue(4, 0, 7)  # The fourth square now joins a 9.
    added = QgsFeature(layer.fields())
    added.setGeometry(QgsGeometry.fromRect(QgsRectangle(1, 1, 2, 2)))
    added["key"] = 0
    layer.addFeature(added)
    layer.selectByRect(QgsRectangle(0, 0, 6.5, 2))
    source = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    output = run("regionalize", INPUT=source, FIELDS=["joined x"], **QUICK)["OUTPUT"]
    found = sorted(zip(column(output, "key"), column(output), strict=True))
    assert found == [(0, 1), (1, 1), (2, 1), (4, 0), (5, 0), (6, 0), (7, 0)], found
    assert layer.isModified()


def scenario_awkward_fields_and_an_invalid_shape():
    odd = '-a, "b"=3'
    fields = {"fid": QVariant.String, "region": QVariant.String, "geom": QVariant.Int}
    fields |= {"x": QVariant.Int, "X": QVariant.Int, odd: QVariant.Int, "list": QVariant.StringList}
    values = [0, 0, 0, 9, 9, NULL]
    rows = [["=same", "it's\nold", 1, at, one, one, ["a"]] for at, one in enumerate(values)]
    layer, log = strip(fields, rows), Log()
    bow_tie = "Polygon ((0 0, 1 1, 1 0, 0 1, 0 0))"
    layer.dataProvider().changeGeometryValues({1: QgsGeometry.fromWkt(bow_tie)})
    inputs = QUICK | {"OUTPUT": to_load(), "MISSING": 1, "NAMES": "O'Hare, <b>\\"}
    output = run("regionalize", log, INPUT=layer, FIELDS=["X", odd], **inputs)["OUTPUT"]
    assert column(output, "region_2") == [0, 0, 0, 1, 1, -1]
    assert column(output, "region_name") == ["O'Hare"] * 3 + ["<b>\\"] * 2 + [NULL]
    result = loaded(output)
    assert [feature.attributes()[:-2] for feature in result.getFeatures()] == rows
    assert next(result.getFeatures()).geometry().asWkt() == bow_tie
    assert result.renderer().classAttribute() == "region_2"
    assert [one.value() for one in result.renderer().categories()] == [0, 1, -1]
    assert any(line.startswith("Dropped 1 feature") for line in log.lines), log.lines
    assert sum("'region_2'" in line for line in log.lines) == 1, log.lines
    assert log.bar == sorted(log.bar)
    assert len(set(log.bar)) > 3


def scenario_a_fid_that_cannot_be_a_key():
    layer = strip({"fid": QVariant.Int, "x": QVariant.Int}, [[7, 0], [7, 0], [3, 9]])
    inputs = QUICK | {"OUTPUT": to_load(str(Path("out.gpkg").absolute()))}
    output = run("regionalize", INPUT=layer, FIELDS=["x"], **inputs)["OUTPUT"]
    assert (column(output, "fid"), column(output)) == ([7, 7, 3], [0, 0, 1])


def scenario_a_file_of_neighbours_with_no_key_goes_by_order():
    layer = strip({"fid": QVariant.Int, "x": QVariant.Int}, [[7, 0], [8, 5], [9, 0]])
    Path("links.gal").write_text("3\n0 1\n2\n1 1\n2\n2 2\n0 1\n")
    results = run("regionalize", INPUT=layer, FIELDS=["x"], NEIGHBOURS_FILE="links.gal", **QUICK)
    assert column(results["OUTPUT"]) == [0, 1, 0]


def scenario_a_layer_with_no_crs_is_not_taken_for_degrees():
    findings = run("check", INPUT=numbers(1, 2, crs=""))["FINDINGS"]
    assert "CRS unknown" in findings, findings


def scenario_points_with_a_missing_code_and_an_island():
    layer = numbers(0, 0, 0, 9, 9, -9999, 5, shape="Point")
    inputs = QUICK | {"OUTPUT": to_load(), "REGIONS": to_load(), "NEIGHBOURS": 4, "DISTANCE": 1.5}
    inputs |= {"NA_VALUES": "-9999", "MISSING": 1, "DROP_ISLANDS": True}
    results = run("regionalize", INPUT=layer, FIELDS=["value"], **inputs)
    assert column(results["OUTPUT"]) == [0, 0, 0, 1, 1, -1, -1]
    assert len(loaded(results["OUTPUT"]).renderer().categories()) == 3
    regions = loaded(results["REGIONS"]).getFeatures()
    assert [len(region.geometry().asMultiPoint()) for region in regions] == [3, 2]


def scenario_a_model_passes_the_output_on_and_styles_its_own():
    model, source = QgsProcessingModelAlgorithm("model"), QgsProcessingModelChildParameterSource
    first, second = (QgsProcessingModelChildAlgorithm("contigua:regionalize") for _ in range(2))
    for child, name, k in ((first, "first", 2), (second, "second", 3)):
        child.setChildId(name)
        for parameter, value in (("FIELDS", "value"), ("K", k), ("EFFORT", 2)):
            child.addParameterSources(parameter, [source.fromStaticValue(value)])
    first.addParameterSources("INPUT", [source.fromStaticValue(numbers(0, 0, 0, 1, 9, 9).id())])
    second.addParameterSources("INPUT", [source.fromChildOutput("first", "OUTPUT")])
    second.addParameterSources("WITHIN", [source.fromStaticValue("region")])
    final = QgsProcessingModelOutput("final")
    final.setChildId("second")
    final.setChildOutputName("OUTPUT")
    second.setModelOutputs({"final": final})
    model.addChildAlgorithm(first)
    model.addChildAlgorithm(second)
    model.updateDestinationParameters()
    output = run(model, **{"second:final": to_load()})["second:final"]
    assert column(output) == [0, 0, 0, 0, 1, 1]
    assert column(output, "region_2") == [0, 0, 0, 2, 1, 1]
    assert len(loaded(output).renderer().categories()) == 3


def scenario_a_plan_is_edited_and_reviewed_against_the_first():
    balance = {"BALANCE": ["value"], "TOLERANCE": 10}
    inputs = QUICK | balance | {"EDITABLE_MAP": "edit.html"}
    made = run("districts", INPUT=numbers(*[10] * 8), **inputs)
    assert "Save the plan" in Path(made["EDITABLE_MAP"]).read_text("utf-8")
    layer = QgsProject.instance().addMapLayer(context.takeResultLayer(made["OUTPUT"]))
    first = column(layer.id())
    west, east = first[0], first[-1]
    assert first == [west] * 4 + [east] * 4

    # As in the manual: copy the plan to a new field, and then edit it. Nothing is saved.
    layer.startEditing()
    layer.addAttribute(QgsField("first", QVariant.Int))
    edits = {0: east, 3: east, 7: NULL}
    for at, feature in enumerate(list(layer.getFeatures())):
        feature["first"], feature["region"] = first[at], edits.get(at, first[at])
        assert layer.updateFeature(feature)
    inputs = balance | {"INPUT": layer, "AGAINST": "first", "REPORT": "both.html"}
    log = Log()
    found = run("review", log, LABELS="region", OUTPUT=to_load(), **inputs)
    assert column(found["OUTPUT"], "region_2") == [east, west, west, east, east, east, east, -1]
    problems = found["PROBLEMS"].splitlines()
    assert found["PROBLEM_COUNT"] == len(problems) == 4, problems
    assert set(problems) <= set(log.lines)
    for part in ("1 unit has no region: 8.", f"{east} is in 2 pieces", "of 20 ", "of 50 "):
        assert part in found["PROBLEMS"], problems
    assert loaded(found["OUTPUT"]).renderer().categories()[-1].label() == "no region"
    assert "<th>first</th>" in Path(found["REPORT"]).read_text("utf-8")

    # The editable map saves a plan by the order of the features, and this one is the first.
    Path("plan.csv").write_text("row,region\n" + "".join(f"{n},{n // 4}\n" for n in range(8)))
    found = run("review", INPUT=layer, LABELS_FILE="plan.csv", **balance)
    assert (found["PROBLEM_COUNT"], "OUTPUT" in found) == (0, False), found


def scenario_territories_by_capacity_and_by_a_table_of_costs():
    areas = strip({"key": QVariant.Int, "pupils": QVariant.Int}, [[9 - n, 10] for n in range(6)])
    fields = {"name": QVariant.String, "2024": QVariant.Int}
    rows = [["West", 20], *[["shut", 0]] * 4, ["East", 90]]
    schools = strip(fields, rows, shape="Point")
    schools.selectByIds([1, 6])
    inputs = {"INPUT": areas, "BOUND": "pupils", "SITE_ID": "name", "EFFORT": 2}
    inputs |= {"SITES": QgsProcessingFeatureSourceDefinition(schools.id(), True)}
    output = run("territories", CAPACITY="2024", OUTPUT="TEMPORARY_OUTPUT", **inputs)["OUTPUT"]
    assert column(output, "region_name") == ["West"] * 2 + ["East"] * 4

    # As QGIS's distance matrix has it. The west is slow, but four areas have no other way.
    fields = {"InputID": QVariant.Int, "TargetID": QVariant.String, "Distance": QVariant.Double}
    rows = [[9 - n, "West", 10.125 * n] for n in range(6)]
    rows += [[9 - n, "East", NULL if n < 4 else 5.0 - n] for n in range(6)]
    inputs |= {"TRAVEL": strip(fields, rows), "OUTPUT": "TEMPORARY_OUTPUT"}
    with TestCase().assertRaisesRegex(QgsProcessingException, "Choose the “Key field”"):
        run("territories", **inputs)
    output = run("territories", KEY="key", **inputs)["OUTPUT"]
    assert column(output, "region_name") == ["West"] * 4 + ["East"] * 2
    assert column(output, "cost") == [0, 10.125, 20.25, 30.375, 1, 0]


def scenario_present_districts_keep_their_number_and_names():
    fields = {"pop": QVariant.Int, "ward": QVariant.String, "county": QVariant.String}
    layer = strip(fields, zip([10] * 6, "bbbbaa", "xxyyzz", strict=True))
    inputs = {"BALANCE": ["pop"], "PREVIOUS": "ward", "KEEP_WHOLE": "county", "EFFORT": 2}
    found = run("districts", INPUT=layer, OUTPUT="TEMPORARY_OUTPUT", **inputs)
    assert column(found["OUTPUT"], "region_name") == list("bbbaaa")
    assert column(found["OUTPUT"], "moved") == [0, 0, 0, 1, 0, 0]
    assert (found["SPLITS"], round(6 * found["MOVED"], 9)) == (1, 1)


def scenario_a_scan_finds_three_steps():
    layer = numbers(0, 0, 0, 5, 5, 5, 10, 10, 10)
    found = run("scan", INPUT=layer, FIELDS=["value"], K=[2, 6], OUTPUT="TEMPORARY_OUTPUT")
    assert (found["SUGGESTED"], column(found["OUTPUT"], "k")) == (3, [2, 3, 4, 5, 6])
    assert [round(r2, 6) for r2 in column(found["OUTPUT"], "r2")] == [0.75, 1, 1, 1, 1]


def scenario_max_p_needs_no_fields():
    inputs = {"BOUND": "value", "FLOOR": 6, "EFFORT": 2, "OUTPUT": "TEMPORARY_OUTPUT"}
    found = run("maxp", INPUT=numbers(2, 2, 2, 6, 3, 3), **inputs)
    assert (column(found["OUTPUT"]), found["R2"]) == ([0, 0, 0, 2, 1, 1], None)


def programs_in(folder):
    """The running programs that were started in this folder, or whose arguments name it."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if folder in f"{(process / 'cwd').readlink()} {(process / 'cmdline').read_text()}":
                found.append(process.name)
    return found


def cancelled_at(stage, folder, algorithm, **inputs):
    """Press Cancel from another thread, as the dialog does, a moment into this stage."""
    log, running = Log(), []

    def cancel():
        running.extend(programs_in(folder))
        log.cancel()

    def note(text):
        if text.startswith(stage):
            threading.Timer(1, cancel).start()

    log.setProgressText = note
    assert run(algorithm, log, **inputs) == {}
    assert running
    for _ in range(50):  # A signal takes a moment to arrive.
        time.sleep(0.1 * len(programs_in(folder)))
    assert programs_in(folder) == []


def scenario_cancel_ends_the_first_compilation():
    cache = Path("empty cache").absolute()
    os.environ["NUMBA_CACHE_DIR"] = str(cache)
    inputs = {"INPUT": numbers(*range(9)), "FIELDS": ["value"], "K": 2, "OUTPUT": "out.gpkg"}
    cancelled_at("Building the tree", QgsProcessingUtils.tempFolder(), "regionalize", **inputs)
    assert not Path("out.gpkg").exists()
    assert not list(Path(QgsProcessingUtils.tempFolder()).rglob("*.gpkg"))


def scenario_cancel_ends_the_setup_and_keeps_the_old_environment():
    slow = Path("python").absolute()
    slow.write_text('#!/bin/sh\n[ "$2" = venv ] || exit 0\nmkdir -p "$3"; cd "$3"; sleep 99; exit')
    slow.chmod(0o755)
    pointer = Path(contigua_qgis.__file__).with_name("python.txt")
    python, home = pointer.read_text(), Path(QgsApplication.qgisSettingsDirPath(), "contigua")
    cancelled_at("Making an environment", str(home), "setup", PYTHON=str(slow))
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join()
    assert pointer.read_text() == python
    assert list(home.iterdir()) == []


application = QgsApplication([], False)
application.initQgis()
plugin = contigua_qgis.classFactory(None)
plugin.initProcessing()
context = QgsProcessingContext()
context.setProject(QgsProject.instance())
context.setInvalidGeometryCheck(QgsFeatureRequest.GeometryAbortOnInvalid)  # as the dialogs do
globals()[f"scenario_{sys.argv[1]}"]()
os._exit(0)  # QGIS often crashes while Python takes its objects down.
