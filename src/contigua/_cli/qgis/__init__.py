"""Installing and packing the QGIS plugin."""
