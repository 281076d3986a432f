"""What the tests of file formats share."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

# The longitude, the latitude and the volume.
TOWNS = {
    "Berlin": (13.4, 52.52, 10),
    "München": (11.58, 48.14, 20),
    "Frankfurt": (8.68, 50.11, 30),
    "Hamburg": (9.99, 53.55, 15),
}
PLANE = [[1.5, 2], [3, 4.25], [5, 6]]


def save(content, name="in"):
    if not isinstance(content, str | bytes):
        content = json.dumps(content)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def short(value):
    return repr(value)[:25]


def least(cost, start):
    return minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-9}).fun


def towns_objective(weighted=False):
    longitude, latitude, volume = np.array(list(TOWNS.values())).T
    phi, lam = np.radians([latitude, longitude])

    def cost(c):
        h = np.sin((phi - c[0]) / 2) ** 2
        h += np.cos(phi) * np.cos(c[0]) * np.sin((lam - c[1]) / 2) ** 2
        return np.sum((volume if weighted else 1) * 2 * 6371.0088 * np.arcsin(np.sqrt(h)))

    return pytest.approx(least(cost, [phi.mean(), lam.mean()]), rel=1e-5)


def points_in(command, content, count, *flags):
    """With a center for each row, the centers are the points that were read."""
    return sorted(command.json("solve", save(content), "-k", count, *flags)["centers"])


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()
