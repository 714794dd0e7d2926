"""Linkages that the tests of motion share."""

import cmath
import math
import tomllib
from itertools import combinations
from random import Random

import numpy as np

from synth import Linkage
from tests.support import DATA


def record(name, **changes):
    return tomllib.loads((DATA / "linkages" / f"{name}.toml").read_text()) | changes


def sample(name, **changes):
    return Linkage.from_record(record(name, **changes))


def four_bar(crank, coupler, output, degrees, start=0, end=360, side=1):
    """On a frame of length one, posed with the crank at an angle."""
    pin = cmath.rect(crank, math.radians(degrees))
    apart = 1 - pin
    along = (coupler**2 - output**2 + abs(apart) ** 2) / (2 * abs(apart))
    top = pin + complex(along, side * math.sqrt(coupler**2 - along**2)) * apart / abs(apart)
    points = {"A": [0, 0], "B": [pin.real, pin.imag], "C": [top.real, top.imag], "D": [1, 0]}
    inputs = [{"links": ["frame", "crank"], "from": start, "to": end}]
    return sample("parallelogram", points=points, inputs=inputs)


def path(motion, point, rate=""):
    return motion.columns[f"{point}.{rate}x"] + 1j * motion.columns[f"{point}.{rate}y"]


def assert_close(found, expected, tolerance=1e-9):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def assert_lengths_kept(motion):
    given = motion.linkage.points
    for a, b in (pair for own in motion.linkage.links.values() for pair in combinations(own, 2)):
        assert_close(abs(path(motion, a) - path(motion, b)), abs(given[a] - given[b]))


def assert_rates_are_derivatives(motion):
    """Against differences of the fourth order."""
    step = np.diff(motion.columns["q"][:2])[0] * (
        1 if motion.linkage.inputs[0].slider else math.pi / 180
    )
    series = [
        [path(motion, point, rate) for rate in ("", "v", "a")] for point in motion.linkage.points
    ]
    for link in motion.linkage.links:
        angle, *rates = (motion.columns[f"{link}.{part}"] for part in ("angle", "omega", "epsilon"))
        series.append([np.radians(angle), *rates])
    for values, rates in (pair for x, v, a in series for pair in ((x, v), (v, a))):
        slopes = (values[:-4] - 8 * values[1:-3] + 8 * values[3:-1] - values[4:]) / (12 * step)
        assert_close(slopes, rates[2:-2], 1e-5 * (1 + abs(rates).max()))


def loaded(name, scale=1.0, heavier=1.0, **changes):
    """A sample with a mass off its axis on every link, a load on each, and gravity."""
    given, random = record(name, **changes), Random(23)

    def pair(size):
        return [size * random.uniform(-3, 3) for _ in "xy"]

    given["points"] = {key: [scale * x, scale * y] for key, (x, y) in given["points"].items()}
    given["masses"] = {
        link: {
            "mass": heavier * random.uniform(1, 2),
            "centre": pair(scale),
            "inertia": heavier * random.random(),
        }
        for link in given["links"]
    }
    given["loads"] = [
        {"link": link, "point": own[-1], "force": pair(1), "torque": random.random()}
        for link, own in given["links"].items()
    ]
    return given | {"gravity": [0, -9.81]}
