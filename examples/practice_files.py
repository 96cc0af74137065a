"""Write the files that the manual uses, from the maps that libpysal installs."""

import geopandas as gpd
import libpysal
import numpy as np
import pandas as pd
import shapely

import contigua

installed = libpysal.examples.get_path
georgia = contigua.read_layer(installed("G_utm.shp")).set_crs("EPSG:26916")
georgia["GEOID"] = georgia["AreaKey"].astype(str)
random = np.random.default_rng(0)


def write_counties_and_census() -> None:
    """Georgia's counties, and their 1990 figures laid out as the Census Bureau's tables are."""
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


def write_tokyo() -> None:
    """The municipalities around Tokyo, with four rates from the 1990 census."""
    shapes = contigua.read_layer(installed("tokyomet262.shp"))
    shapes.geometry = shapes.make_valid(method="structure", keep_collapsed=False)
    table = contigua.read_table(installed("Tokyomortality.csv"))
    names = {"OCC_TEC": "professional", "OWNH": "owners", "POP65": "elderly", "UNEMP": "jobless"}
    table = table.rename(columns=names)[["IDnum0", *names.values()]]
    contigua.join_table(shapes, table, id="AreaID", table_id="IDnum0").to_file("tokyo.gpkg")


def write_precincts() -> None:
    """Georgia's counties and their people are real. The precincts and the forecast are made up."""
    seeds = georgia.sample_points(2 + georgia["TotPop90"] // 10_000, rng=random)
    # The cuts overshoot their county by a metre, so that they surely cross its border.
    reach = georgia.buffer(1)
    edges = shapely.voronoi_polygons(seeds, extend_to=reach, only_edges=True)
    cuts = edges.set_crs(georgia.crs).intersection(reach)
    precincts = gpd.GeoDataFrame(geometry=pd.concat((georgia.boundary, cuts)).polygonize())
    places = gpd.GeoDataFrame(geometry=precincts.representative_point())
    precincts = precincts.join(places.sjoin(georgia)[["GEOID", "TotPop90"]], how="inner")
    mainland = max(georgia.union_all().geoms, key=shapely.area)
    precincts = precincts[places.within(mainland)[precincts.index] & (precincts.area > 100)]
    precincts = precincts.rename(columns={"GEOID": "county"})

    share = precincts.area / precincts.area.groupby(precincts["county"]).transform("sum")
    precincts["people"] = (share * precincts.pop("TotPop90")).round().astype(int)
    from_atlanta = precincts.distance(shapely.Point(742_000, 3_737_000))
    growth = 1 + 0.2 * np.exp(-from_atlanta / 60_000)
    precincts["forecast"] = (precincts["people"] * growth).round().astype(int)
    precincts.to_file("precincts.gpkg")


def write_tracts_and_schools() -> None:
    """Albuquerque's tracts are real. The pupils, schools and travel times are made up."""
    tracts = contigua.read_layer(installed("10740.shp")).set_crs("EPSG:4269").to_crs("EPSG:26913")
    in_town = tracts.centroid.distance(shapely.Point(353_000, 3_886_000)) < 13_000
    tracts = tracts.loc[in_town & (tracts.area < 15e6), ["STFID", "geometry"]]
    tracts = tracts.rename(columns={"STFID": "tract"})
    tracts["pupils"] = random.integers(20, 60, len(tracts))
    tracts.to_file("tracts.gpkg")

    schools = gpd.GeoDataFrame(
        {
            "name": ["West", "Valley", "South", "Central", "North", "East"],
            "capacity": [700, 900, 800, 1200, 700, 900],
        },
        geometry=gpd.points_from_xy(
            [345_000, 350_000, 347_000, 354_500, 358_500, 361_000],
            [3_889_000, 3_889_500, 3_880_000, 3_883_500, 3_891_000, 3_884_000],
        ),
        crs=tracts.crs,
    )
    schools.to_file("schools.gpkg")

    # These are minutes by bicycle on a grid of streets, in the columns that r5py writes.
    trips = tracts.assign(geometry=tracts.centroid).merge(schools, how="cross")
    homes, ends = trips["geometry_x"], trips["geometry_y"]
    metres = np.abs(shapely.get_coordinates(homes) - shapely.get_coordinates(ends)).sum(axis=1)
    minutes = {"from_id": trips["tract"], "to_id": trips["name"], "travel_time": metres // 250}
    pd.DataFrame(minutes).to_csv("minutes.csv", index=False)


write_counties_and_census()
write_tokyo()
write_precincts()
write_tracts_and_schools()
print(
    "Wrote counties.shp, census.csv, tokyo.gpkg, precincts.gpkg, tracts.gpkg, schools.gpkg and "
    "minutes.csv."
)
