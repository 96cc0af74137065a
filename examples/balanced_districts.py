"""Eight compact districts of Georgia, each within a tenth of the mean population."""

import libpysal

import contigua

counties = contigua.read_layer(libpysal.examples.get_path("G_utm.shp")).set_crs("EPSG:26916")

result = contigua.regionalize(
    counties,
    8,
    criterion="border",
    weights="rook",  # Districts should not hang together by a corner.
    balance={"TotPop90": 0.1},
)
people = result.summary()["TotPop90_total"]
print(people.astype(int).to_string())
print(f"The largest deviation from the mean is {(people / people.mean() - 1).abs().max():.1%}.")
result.save_map("districts.png", title="Districts of balanced population")
