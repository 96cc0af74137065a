"""Web tiles under an interactive map, within their provider's terms."""

from typing import Any, TypeAlias

import folium
import xyzservices

from contigua._base.errors import InputError
from contigua._base.wording import suggestion

Basemap: TypeAlias = bool | str | xyzservices.TileProvider | folium.TileLayer
_DEFAULT = "OpenStreetMap.Mapnik"


def provider_of(basemap: bool | str | xyzservices.TileProvider) -> xyzservices.TileProvider:
    if isinstance(basemap, xyzservices.TileProvider):
        provider = basemap
    else:
        name = _DEFAULT if basemap is True or str(basemap).lower() == "openstreetmap" else basemap
        try:
            provider = xyzservices.providers.query_name(str(name))
        except ValueError:
            raise InputError(
                f"Unknown tiles {name!r}.{suggestion(name, xyzservices.providers.flatten())} "
                "Name a provider that xyzservices lists, such as OpenTopoMap."
            ) from None
    if provider.requires_token():
        raise InputError(
            f"The tiles {provider.name!r} need a key. Choose others, or in Python pass an "
            "xyzservices.TileProvider that holds your key as basemap."
        )
    return provider


def tile_layer(basemap: Basemap) -> folium.TileLayer:
    """A layer that asks for no tile until templates/map.js adds it to the map."""
    options: dict[str, Any]
    if isinstance(basemap, folium.TileLayer):
        tiles, options = basemap.tiles, dict(basemap.options)
        options["attr"] = options.pop("attribution")
    else:
        tiles, options = provider_of(basemap), {}
    options.setdefault("referrer_policy", "strict-origin-when-cross-origin")
    return folium.TileLayer(tiles, show=False, control=False, **options)


def needs_referer(layer: folium.TileLayer) -> bool:
    """OpenStreetMap's tile policy asks for the address of the page, which a file does not have."""
    return "tile.openstreetmap." in layer.tiles
