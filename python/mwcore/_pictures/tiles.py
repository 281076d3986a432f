"""Web Mercator, the plane of every map of the globe, and the tiles that are cut from it."""

import re
from dataclasses import dataclass

import numpy as np

from mwcore._convert import Floats

RADIUS = 6_378_137.0  # metres; that of EPSG:3857, which is not the Earth's mean
_FARTHEST_LATITUDE = 89.9  # a pole itself lies at infinity
_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_OPENSTREETMAP_CREDIT = "© OpenStreetMap contributors, openstreetmap.org/copyright"
# The server goes into the page's security policy, so nothing else may pass for it.
_ADDRESS = re.compile(r"(https?://([a-z0-9.-]+)(?::[0-9]+)?)/\S*", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Tiles:
    url: str
    origin: str  # the one server that the page may ask
    credit: str


def tiles_from(tiles: object, attribution: str | None, names: tuple[str, str]) -> Tiles | None:
    """`tiles` is a flag or an address. `names` are the caller's for the two arguments."""
    if tiles is None or tiles is False:
        if attribution is not None:
            raise ValueError(f"{names[1]} needs {names[0]}")
        return None
    url = _OPENSTREETMAP if tiles is True else tiles
    address = _ADDRESS.fullmatch(url) if isinstance(url, str) else None
    if not address or set(re.findall("{(.*?)}", address[0].lower())) != {"z", "x", "y"}:
        raise ValueError(
            f"{names[0]} needs an address such as https://example.org/{{z}}/{{x}}/{{y}}.png, with "
            f"just these three placeholders, not {tiles!r}"
        )
    host = address[2].lower()
    usual = _OPENSTREETMAP_CREDIT if host.endswith(".openstreetmap.org") else f"Tiles: {host}"
    return Tiles(address[0], address[1], attribution or usual)


def require_globe(tiles: Tiles | None, geographic: bool, name: str) -> None:
    if tiles and not geographic:
        raise ValueError(f"{name} needs latitudes and longitudes, with the distance great_circle")


def mercator(places: Floats) -> Floats:
    """From (longitude, latitude) to metres. Longitudes may go past 180."""
    east = np.radians(places[..., 0])
    north = np.radians(places[..., 1].clip(-_FARTHEST_LATITUDE, _FARTHEST_LATITUDE))
    return np.stack([RADIUS * east, RADIUS * np.arcsinh(np.tan(north))], axis=-1)
