"""The theory of planar kinematic chains. Only the names in `__all__` are public."""

from synth.analysis import Analysis, analyse
from synth.chain import Chain
from synth.code import Code
from synth.enumeration import chains, count, count_by_code
from synth.errors import ChainError, KinatlasError, LimitError, RequestError
from synth.model import codes
from synth.selection import Selection

__all__ = [
    "Analysis",
    "Chain",
    "ChainError",
    "Code",
    "KinatlasError",
    "LimitError",
    "RequestError",
    "Selection",
    "analyse",
    "chains",
    "codes",
    "count",
    "count_by_code",
]
