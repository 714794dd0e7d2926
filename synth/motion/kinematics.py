"""Positions, velocities and accelerations of a linkage over the travel of its inputs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from synth.errors import LimitError, LinkageError, RequestError
from synth.jit import Array
from synth.motion import pieces
from synth.motion.linkage import Linkage
from synth.motion.singular import SingularPosition, types_of
from synth.motion.system import System
from synth.motion.tracing import Event, Line, Trace, trace

MAX_STEPS = 200_000
MAX_TRAVEL = 100 * math.tau
"""In radians, or in half-widths of the linkage."""
_SINGULAR = 1e-7
_SEARCH_FOR_RANGE = 2 * math.tau


class Travel:
    """The path of a linkage from `from` to `to`. It can be read at any share of the way."""

    def __init__(self, linkage: Linkage, switch: bool = False) -> None:
        self.linkage, self.system = linkage, System(linkage)
        self.system.load_kernels()
        self.starts, self.ends = np.array([(x.start, x.end) for x in linkage.inputs]).T
        first, last = (
            np.append(values * self.system.units, 0) for values in (self.starts, self.ends)
        )
        if max(abs(first).max(), abs(last).max(), abs(last - first).max()) > 1.000001 * MAX_TRAVEL:
            raise LimitError("inputs: The travel is past the limit of 100 turns, or 300 widths.")
        self.lead = int(np.argmax(first != last))
        """The input that rates are counted by: the first that moves."""
        self.length = float(abs(last - first).max())
        self.line = Line(
            first, (last - first) / self.length if self.length else np.eye(len(first))[0]
        )
        self._traced, self._followed, self._has_started = self._trace(switch)

    @property
    def share_reached(self) -> float:
        """1 unless a dead point stopped it, and less than 0 if it never came to `from`."""
        if not self._traced.is_stopped:
            return 1.0
        return self._traced.reached / self.length if self._has_started and self.length else -1.0

    def jets(self, shares: Array) -> Array:
        """Poses and two derivatives by the lead input, in the frame's axes and in our units."""
        return self._in_frame(pieces.jets(self._traced.pieces, shares * self.length))

    def point(self, jets: Array, link: str, at: complex) -> Array:
        """The position, velocity and acceleration of a point of a link, in the user's units."""
        x, y, angle = np.moveaxis(jets[:, :, self.system.place[link]], -1, 0)
        arm = np.exp(1j * angle[0]) * self.system.scaled(at)
        found = np.empty(x.shape, complex)
        found.real, found.imag = x, y
        found[0] += arm
        found[1] += 1j * angle[1] * arm
        found[2] += (1j * angle[2] - angle[1] ** 2) * arm
        found *= self.system.size
        found[0] += self.system.middle
        return found

    @cached_property
    def singular_positions(self) -> list[SingularPosition]:
        return [self._describe(event) for event in self._traced.events]

    @cached_property
    def reachable(self) -> tuple[float, float]:
        """The range of the lead input about a stopped travel. An end not found is infinite."""
        line, pose = self._followed, self._traced.pieces[0].pose(self._traced.pieces[0].start)
        backwards = Line(line.at(self._traced.pieces[0].start)[0], -line.rate)
        back = trace(self.system, backwards, pose, 0, _SEARCH_FOR_RANGE + self.length, False)
        behind = math.copysign(math.inf, backwards.rate[self.lead])
        ends = (
            self._q(line, self._traced.reached),
            self._q(backwards, back.reached) if back.is_stopped else behind,
        )
        return min(ends), max(ends)

    def _trace(self, switch: bool) -> tuple[Trace, Line, bool]:
        """Go smoothly from the given pose to `from`, then on. Say also whether it got there."""
        pose, start = np.zeros((len(self.system.names), 3)), 0.0
        self._require_regular(pose, "points: This pose is singular", "Draw it a little further on.")
        if distance := float(abs(self.line.origin).max()):
            approach = Line(0 * self.line.origin, self.line.origin / distance)
            lead_in = trace(self.system, approach, pose, 0, distance, False)
            if lead_in.is_stopped:
                return lead_in, approach, False
            last = next(piece for piece in reversed(lead_in.pieces) if piece.start <= distance)
            # `from` may be a change point. Start a little behind it, where the branch is plain.
            way = float(np.sign(approach.rate @ self.line.rate))
            if last.centre != last.start and np.allclose(
                approach.rate, way * self.line.rate, 0, 1e-12
            ):
                start = way * (last.centre - distance) - last.scale
            guess = last.pose(distance + way * start)
            self._require_regular(
                guess, "inputs: The pose at `from` is singular", "Start elsewhere."
            )
            pose = self.system.correct(guess, self.line.at(start))[0]
        return trace(self.system, self.line, pose, start, self.length, switch), self.line, True

    def _require_regular(self, pose: Array, cause: str, cure: str) -> None:
        for stage, slackness in enumerate(self.system.slackness(pose)):
            if slackness < _SINGULAR:
                links = ", ".join(self.system.links_of(stage))
                raise LinkageError(f"{cause}: the inputs do not fix the links {links}. {cure}")

    def _q(self, line: Line, s: float) -> float:
        return float(line.at(s)[0, self.lead] / self.system.units[self.lead])

    def _in_frame(self, jets: Array) -> Array:
        """Carry the motion from the held link's axes to the frame's, with the Coriolis term."""
        per_unit = self.system.units[self.lead] if self.linkage.inputs[self.lead].slider else 1
        rate = per_unit / self.line.rate[self.lead]
        jets[1] *= rate
        jets[2] *= rate**2
        if frame := self.system.place[self.linkage.frame]:
            angle, omega, epsilon = jets[:, :, frame, 2, None].copy()
            jets -= jets[:, :, frame, None].copy()
            shift, speed, push = jets[..., 0] + 1j * jets[..., 1]
            push = push - 2j * omega * speed - (1j * epsilon + omega**2) * shift
            moved = np.exp(-1j * angle) * np.array([shift, speed - 1j * omega * shift, push])
            jets[..., 0], jets[..., 1] = moved.real, moved.imag
        return jets

    def _describe(self, event: Event) -> SingularPosition:
        omegas, speeds = {}, {}
        if event.jump:
            before, after = (self._in_frame(jets.copy()) for jets in event.jump)
            omegas = dict(
                zip(self.system.names, (after - before)[1, 0, :, 2].tolist(), strict=True)
            )
            for name, (link, *_) in self.linkage.holders.items():
                old, new = (
                    self.point(x, link, self.linkage.points[name])[1, 0] for x in (before, after)
                )
                speeds[name] = float(abs(new - old))
        return SingularPosition(
            round(self._q(self._followed, event.s), 9) + 0.0,
            "dead point" if event.action == "stop" else "change point",
            types_of(self.system, event),
            tuple(self.system.links_of(event.stage)),
            event.action,
            {name: jump for name, jump in omegas.items() if abs(jump) > 1e-7},
            {name: jump for name, jump in speeds.items() if jump > 1e-7 * self.system.size},
        )


@dataclass(frozen=True, eq=False)
class Motion:
    """The table of a motion. `columns` maps each name in docs/motion.md to an array."""

    linkage: Linkage
    columns: dict[str, Array]
    singular_positions: list[SingularPosition]
    reachable: tuple[float, float] | None
    """None if the travel was finished. Otherwise the range of the input that can be reached."""

    def to_records(self) -> Iterator[dict[str, Any]]:
        """The rows. A value that is not defined is None."""
        for row in np.column_stack(list(self.columns.values())) + 0.0:
            values = (value if math.isfinite(value) else None for value in row.tolist())
            yield dict(zip(self.columns, values, strict=True))


def move(
    linkage: Linkage,
    steps: int = 360,
    *,
    speed: float = 1.0,
    acceleration: float = 0.0,
    at_change_point: str = "smooth",
) -> Motion:
    """Move a linkage from `from` to `to`, in `steps` + 1 rows or until a dead point stops it.

    `speed` and `acceleration` are those of the input, in radians or lengths.
    """
    if at_change_point not in ("smooth", "switch"):
        raise RequestError("At a change point the choice is smooth or switch.")
    if not max(abs(speed), abs(acceleration)) < 1e15 or math.isnan(acceleration):
        raise RequestError("The speed and the acceleration must be finite numbers.")
    shares = even_shares(steps)
    travel = Travel(linkage, at_change_point == "switch")
    is_whole = travel.share_reached == 1
    shares = shares if is_whole else shares[shares < travel.share_reached]
    jets = travel.jets(shares)
    jets[2] = jets[2] * speed**2 + jets[1] * acceleration
    jets[1] *= speed
    values = travel.starts + np.outer(np.arange(len(shares)), travel.ends - travel.starts) / steps
    columns = {"q" if k == 0 else f"q{k + 1}": column for k, column in enumerate(values.T)}
    for name, (link, *_) in linkage.holders.items():
        holder = linkage.frame if linkage.frame in linkage.holders[name] else link
        found = travel.point(jets, holder, linkage.points[name])
        for prefix, vector in zip(("", "v", "a"), found, strict=True):
            columns |= {f"{name}.{prefix}x": vector.real, f"{name}.{prefix}y": vector.imag}
    for name in linkage.links:
        angle, omega, epsilon = jets[:, :, travel.system.place[name], 2]
        columns |= {
            f"{name}.angle": np.degrees(angle),
            f"{name}.omega": omega,
            f"{name}.epsilon": epsilon,
        }
    return Motion(
        linkage, columns, travel.singular_positions, None if is_whole else travel.reachable
    )


def even_shares(steps: int) -> Array:
    if not 1 <= steps <= MAX_STEPS:
        raise LimitError(f"The number of steps must be from 1 to the limit of {MAX_STEPS:,}.")
    return np.arange(steps + 1) / steps
