"""Write the tutorial's two files: a shapefile, and a table laid out as the Census Bureau's are.

Both come from the 1990 data on Georgia's counties that libpysal installs.
"""

import libpysal
import pandas as pd

import contigua

georgia = contigua.read_layer(libpysal.examples.get_path("G_utm.shp")).set_crs("EPSG:26916")
georgia["GEOID"] = georgia["AreaKey"].astype(str)
georgia[["GEOID", "geometry"]].to_file("counties.shp")

labels = {
    "GEO_ID": "Geography",
    "people": "Total population",
    "poverty": "Percent below the poverty line",
    "degree": "Percent with a bachelor's degree",
    "rural": "Percent rural",
}
table = georgia[["GEOID", "TotPop90", "PctPov", "PctBach", "PctRural"]].astype(str)
table = table.set_axis(list(labels), axis=1).assign(GEO_ID="0500000US" + georgia["GEOID"])
table.loc[georgia["TotPop90"].idxmin(), "degree"] = "N"  # withheld, as for a small sample
pd.concat((pd.DataFrame([labels]), table)).to_csv("census.csv", index=False)
print("Wrote counties.shp and census.csv.")
