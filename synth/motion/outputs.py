"""The output of a linkage, and how errors of length show in it."""

import math
from collections.abc import Iterable

import numpy as np

from synth.errors import RequestError, quoted
from synth.jit import Array
from synth.motion.linkage import Linkage
from synth.motion.statics import Wrench, balance
from synth.motion.table import Table, even_shares
from synth.motion.travel import Travel

_AXES = {"x": 1, "y": 1j}


class Output:
    """A slider's travel, a link's angle, or a point's x or y, by the names in docs/design.md."""

    def __init__(self, travel: Travel, name: str) -> None:
        self.travel, linkage = travel, travel.linkage
        stem, _, part = name.rpartition(".")
        sliders = [x for x in linkage.sliders if name == x.name or name == x.block != linkage.frame]
        sliders += [x for x in linkage.sliders if name == x.guide and x.block == linkage.frame]
        self.slider = sliders[0] if sliders else None
        self.link = name if name in linkage.links else stem if part == "angle" else ""
        self.point, self.axis = stem if part in _AXES else "", _AXES.get(part, 0)
        if not (self.slider or self.link in linkage.links or self.point in linkage.points):
            raise RequestError(
                f"There is no output {quoted(name)}. Name a link ({', '.join(linkage.links)}), "
                "or a point's coordinate as in P.x."
            )
        self.is_angle = not self.slider and self.link in linkage.links

    def values(self, jets: Array) -> Array:
        """It and its first two derivatives, in lengths or radians."""
        if self.slider:
            return self.travel.slide(jets, self.slider)
        if self.is_angle:
            return self.travel.angle(jets, self.link)
        return np.asarray((self.travel.named_point(jets, self.point) / self.axis).real)

    def unit_load(self, jets: Array) -> list[Wrench]:
        """The load whose work is the change in the output."""
        if self.slider:
            block, guide, direction = self.slider
            at = self.travel.point(jets, block, self.travel.linkage.anchor(self.slider))[0]
            along = direction * np.exp(1j * self.travel.angle(jets, guide)[0])
            return [Wrench(block, at, along), Wrench(guide, at, -along)]
        if self.is_angle:
            return [Wrench(self.link, 0, 0, 1)]
        holder = self.travel.linkage.carrier(self.point)
        return [Wrench(holder, self.travel.named_point(jets, self.point)[0], self.axis)]


def output_error(
    linkage: Linkage, output: str, errors: Iterable[tuple[str, str, float]], steps: int = 360
) -> Table:
    """The error of an output, to first order. An error (A, B, e) puts B further from A by e.

    The reaction to a unit load on the output is its sensitivity to a shift of that joint.
    """
    travel, shares = Travel(linkage), even_shares(steps)
    travel.require_whole()
    jets, wanted = travel.jets(shares), Output(travel, output)
    pins = balance(travel, jets, wanted.unit_load(jets)).pins
    parts: dict[str, Array] = {}
    for start, end, error in errors:
        link = _link_of(linkage, start, end)
        apart = linkage.points[end] - linkage.points[start]
        shift = error * apart / abs(apart) * np.exp(1j * travel.angle(jets, link)[0])
        is_output = not wanted.is_angle and (end, link) == (wanted.point, linkage.carrier(end))
        pull = pins.get((end, link), 0) + wanted.axis * is_output
        part = (shift * np.conj(pull)).real * (180 / math.pi if wanted.is_angle else 1)
        parts[f"{start}-{end}"] = parts.get(f"{start}-{end}", 0) + part
    if not parts:
        raise RequestError("Give at least one error of length, as in --error A,B=0.01.")
    sums = {
        "total": np.sum([*parts.values()], axis=0),
        "worst": np.abs([*parts.values()]).sum(axis=0),
    }
    return Table({"q": travel.values(steps)[:, travel.lead]} | parts | sums)


def _link_of(linkage: Linkage, start: str, end: str) -> str:
    links = [name for name, own in linkage.links.items() if start in own and end in own]
    if not links or linkage.points[start] == linkage.points[end]:
        raise RequestError(f"{quoted(start)} and {quoted(end)} are not two places on one link.")
    return links[0]
