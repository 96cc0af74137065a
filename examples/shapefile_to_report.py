"""From a shapefile to regions, a map and a report, in the current folder."""

import libpysal

import contigua

counties = contigua.read_layer(libpysal.examples.get_path("G_utm.shp")).set_crs("EPSG:26916")
columns = ["PctRural", "PctBach", "PctEld", "PctFB", "PctPov", "PctBlack"]

result = contigua.regionalize(counties, 8, columns=columns, id="AreaKey", solid=True)
print(result)
print(result.summary().filter(regex="size|_mean").round(1))

result.save("georgia.gpkg", overwrite=True)
result.save_map("georgia.png", title="Georgia's counties in eight regions, 1990")
result.save_report("georgia.html", title="Georgia's counties in eight regions, 1990")
