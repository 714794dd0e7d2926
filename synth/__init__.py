"""The theory of planar kinematic chains. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from synth.analysis import Analysis, analyse
from synth.chain import Chain
from synth.code import Code
from synth.enumeration import chains, count, count_by_code
from synth.errors import ChainError, KinatlasError, LimitError, LinkageError, RequestError
from synth.mechanism.assur import Group
from synth.mechanism.listing import assur_groups, inversions, mechanisms
from synth.mechanism.schemes import AssurGroup, Inversion, Mechanism, Scheme, from_id
from synth.model import codes
from synth.motion.fourbar import FourBar, fourbar
from synth.motion.linkage import Linkage
from synth.selection import Selection

if TYPE_CHECKING:
    from synth.motion.flywheel import Running, steady_running
    from synth.motion.invariants import cam, idle_ratio, invariants, peaks
    from synth.motion.kinematics import Motion, move
    from synth.motion.outputs import output_error
    from synth.motion.singular import SingularPosition
    from synth.motion.strokes import Stroke
    from synth.motion.table import Table

__all__ = [
    "Analysis",
    "AssurGroup",
    "Chain",
    "ChainError",
    "Code",
    "FourBar",
    "Group",
    "Inversion",
    "KinatlasError",
    "LimitError",
    "Linkage",
    "LinkageError",
    "Mechanism",
    "Motion",
    "RequestError",
    "Running",
    "Scheme",
    "Selection",
    "SingularPosition",
    "Stroke",
    "Table",
    "analyse",
    "assur_groups",
    "cam",
    "chains",
    "codes",
    "count",
    "count_by_code",
    "fourbar",
    "from_id",
    "idle_ratio",
    "invariants",
    "inversions",
    "mechanisms",
    "move",
    "output_error",
    "peaks",
    "steady_running",
]

# These need numpy or numba, so they are imported on first use.
_HOMES = {
    "Motion": "kinematics",
    "move": "kinematics",
    "SingularPosition": "singular",
    "Table": "table",
    "Running": "flywheel",
    "steady_running": "flywheel",
    "output_error": "outputs",
    "Stroke": "strokes",
    "cam": "invariants",
    "idle_ratio": "invariants",
    "invariants": "invariants",
    "peaks": "invariants",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    return getattr(import_module(f"synth.motion.{_HOMES[name]}"), name)
