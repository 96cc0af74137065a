"""In QGIS's desktop: install plugin.zip, run the dialog on counties.gpkg, and record the result.

It writes seen.json, and desktop.png, which is the picture in the manual.
"""

import json
import os
import sys
import traceback
from pathlib import Path

import processing
import pyplugin_installer
from qgis.core import QgsMapRendererSequentialJob, QgsProcessingOutputLayerDefinition, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtGui import QPainter
from qgis.PyQt.QtWidgets import QDockWidget, QSplitter, QToolBar
from qgis.utils import iface


def labels_of(layer):
    settings = iface.mapCanvas().mapSettings()
    settings.setLayers([layer])
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    placed = job.takeLabelingResults()
    return [label.labelText for label in placed.labelsWithinRect(settings.visibleExtent())]


def settle():
    loop = QEventLoop()
    QTimer.singleShot(700, loop.quit)
    loop.exec()
    iface.mapCanvas().waitWhileRendering()


def take_picture(dialog, extent):
    window, canvas = iface.mainWindow(), iface.mapCanvas()
    for part in window.findChildren(QToolBar) + window.findChildren(QDockWidget):
        if part.parent() is window:
            part.setVisible(part.objectName() == "Layers")
    for node in QgsProject.instance().layerTreeRoot().children():
        node.setItemVisibilityChecked(node.name() == "Areas by region")
        node.setExpanded(False)
        node.setExpanded(node.name() == "Areas by region")
    iface.messageBar().clearWidgets()
    window.resize(1400, 780)
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [330], Qt.Orientation.Horizontal)
    dialog.showParameters()
    dialog.resize(640, 730)
    dialog.findChild(QSplitter, "splitter").setSizes([400, 220])
    settle()
    extent.setXMaximum(extent.xMaximum() + 1.6 * extent.width())  # The dialog will lie there.
    canvas.setExtent(extent.buffered(extent.width() / 50))
    canvas.refresh()
    settle()
    picture = window.grab()
    painter = QPainter(picture)
    painter.drawPixmap(QPoint(picture.width() - dialog.width(), 22), dialog.grab())
    painter.end()
    picture.save("desktop.png")


def main():
    pyplugin_installer.instance().installFromZipFile(str(Path("plugin.zip").absolute()))
    processing.run("contigua:setup", {"ENVIRONMENT": os.environ["CONTIGUA_ENVIRONMENT"]})
    counties = iface.addVectorLayer(str(Path("counties.gpkg").absolute()), "", "ogr")
    project = QgsProject.instance()
    temporary = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
    inputs = {"INPUT": counties, "FIELDS": ["PctBach", "PctPov"], "K": 6}
    inputs |= {"BOUND": "TotPop90", "CEILING": 3e9}
    dialog = processing.createAlgorithmDialog(
        "contigua:regionalize", inputs | {"OUTPUT": temporary, "REGIONS": temporary}
    )
    dialog.show()
    dialog.runButton().click()
    while not dialog.runButton().isEnabled():
        settle()
    seen = {"ceiling": dialog.createProcessingParameters()["CEILING"]}
    take_picture(dialog, counties.extent())
    for layer in project.mapLayers().values():
        if layer is not counties:
            colours = [one.symbol().color().name() for one in layer.renderer().categories()]
            seen[layer.name()] = {"colours": colours, "labels": labels_of(layer)}
    Path("seen.json").write_text(json.dumps(seen))


def main_and_quit():
    """Left to itself, QGIS would show an error in a window and wait."""
    try:
        main()
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
    os._exit(0)


QTimer.singleShot(0, main_and_quit)
