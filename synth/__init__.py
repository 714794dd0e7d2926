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
    from synth.motion.kinematics import Motion, move
    from synth.motion.singular import SingularPosition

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
    "Scheme",
    "Selection",
    "SingularPosition",
    "analyse",
    "assur_groups",
    "chains",
    "codes",
    "count",
    "count_by_code",
    "fourbar",
    "from_id",
    "inversions",
    "mechanisms",
    "move",
]

# These need numba, so they are imported on first use.
_HOMES = {"Motion": "kinematics", "move": "kinematics", "SingularPosition": "singular"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    return getattr(import_module(f"synth.motion.{_HOMES[name]}"), name)
