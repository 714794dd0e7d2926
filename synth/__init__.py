"""The theory of planar kinematic chains. Only the names in `__all__` are public."""

from synth.analysis import Analysis, analyse
from synth.chain import Chain
from synth.code import Code
from synth.enumeration import chains, count, count_by_code
from synth.errors import ChainError, KinatlasError, LimitError, RequestError
from synth.mechanism.assur import Group
from synth.mechanism.listing import assur_groups, inversions, mechanisms
from synth.mechanism.schemes import AssurGroup, Inversion, Mechanism, Scheme, from_id
from synth.model import codes
from synth.selection import Selection

__all__ = [
    "Analysis",
    "AssurGroup",
    "Chain",
    "ChainError",
    "Code",
    "Group",
    "Inversion",
    "KinatlasError",
    "LimitError",
    "Mechanism",
    "RequestError",
    "Scheme",
    "Selection",
    "analyse",
    "assur_groups",
    "chains",
    "codes",
    "count",
    "count_by_code",
    "from_id",
    "inversions",
    "mechanisms",
]
