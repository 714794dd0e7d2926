"""The table of a linkage's positions, velocities, accelerations and forces."""

from dataclasses import dataclass

import numpy as np

from synth.errors import RequestError
from synth.motion.forces import force_columns
from synth.motion.linkage import Linkage
from synth.motion.singular import SingularPosition
from synth.motion.table import Table, even_shares
from synth.motion.travel import Travel


@dataclass(frozen=True, eq=False)
class Motion(Table):
    linkage: Linkage
    singular_positions: list[SingularPosition]
    reachable: tuple[float, float] | None
    """None if the travel was finished. Otherwise the range of the input that can be reached."""


def move(
    linkage: Linkage,
    steps: int = 360,
    *,
    speed: float = 1.0,
    acceleration: float = 0.0,
    at_change_point: str = "smooth",
    forces: bool = False,
) -> Motion:
    """Move a linkage from `from` to `to`, in `steps` + 1 rows or until a dead point stops it.

    `speed` and `acceleration` are those of the input, in radians or lengths.
    """
    if at_change_point not in ("smooth", "switch"):
        raise RequestError("At a change point the choice is smooth or switch.")
    if not (abs(speed) < 1e15 and abs(acceleration) < 1e15):
        raise RequestError("The speed and the acceleration must be finite numbers.")
    shares = even_shares(steps)
    travel = Travel(linkage, at_change_point == "switch")
    is_whole = travel.share_reached == 1
    shares = shares if is_whole else shares[shares < travel.share_reached]
    jets, values = travel.jets(shares), travel.values(steps)[: len(shares)].T
    loaded = force_columns(travel, jets, values[travel.lead], speed, acceleration) if forces else {}
    jets[2] = jets[2] * speed**2 + jets[1] * acceleration
    jets[1] *= speed
    columns = {f"q{k + 1 if k else ''}": column for k, column in enumerate(values)}
    for name in linkage.points:
        for rate, vector in zip(("", "v", "a"), travel.named_point(jets, name), strict=True):
            columns |= {f"{name}.{rate}x": vector.real, f"{name}.{rate}y": vector.imag}
    for name in linkage.links:
        angle, omega, epsilon = travel.angle(jets, name)
        columns |= {
            f"{name}.angle": np.degrees(angle),
            f"{name}.omega": omega,
            f"{name}.epsilon": epsilon,
        }
    return Motion(
        columns | loaded, linkage, travel.singular_positions, None if is_whole else travel.reachable
    )
