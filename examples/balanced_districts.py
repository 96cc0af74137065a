"""Eight districts of Georgia, each within a tenth of the mean population."""

import libpysal

import contigua

counties = contigua.read_layer(libpysal.examples.get_path("G_utm.shp")).set_crs("EPSG:26916")
mean = counties["TotPop90"].sum() / 8

result = contigua.regionalize(
    counties,
    8,
    columns=["PctRural", "PctBach", "PctPov"],
    weights="rook",  # districts should not hang together by a corner
    bounds={"TotPop90": (0.9 * mean, 1.1 * mean)},
    compactness=0.8,
)
people = result.summary()["TotPop90_total"]
print(people.astype(int).to_string())
print(f"The largest deviation from the mean is {(people / mean - 1).abs().max():.1%}.")
result.save_map("districts.png", title="Districts of balanced population")
