"""The stored atlas and the files that go in and out. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from atlas.errors import AtlasError, FileError, NotCoveredError
from atlas.version import VERSION as __version__

if TYPE_CHECKING:
    from atlas.checkpoint import Checkpoint
    from atlas.cluster import Cluster
    from atlas.exporting import export
    from atlas.loading import read, read_linkage, read_schemes
    from atlas.pictures import animate, plot
    from atlas.posing import pose
    from atlas.store.atlas import Atlas
    from atlas.store.catalogue import Coverage
    from atlas.store.verifying import Verification

__all__ = [
    "Atlas",
    "AtlasError",
    "Checkpoint",
    "Cluster",
    "Coverage",
    "FileError",
    "NotCoveredError",
    "Verification",
    "__version__",
    "animate",
    "export",
    "plot",
    "pose",
    "read",
    "read_linkage",
    "read_schemes",
]

# Imported on first use, so that the command starts quickly.
_HOMES = {
    "Coverage": "atlas.store.catalogue",
    "Verification": "atlas.store.verifying",
    "animate": "atlas.pictures",
    "plot": "atlas.pictures",
    "pose": "atlas.posing",
    "read_linkage": "atlas.loading",
    "Checkpoint": "atlas.checkpoint",
    "Cluster": "atlas.cluster",
    "Atlas": "atlas.store.atlas",
    "export": "atlas.exporting",
    "read": "atlas.loading",
    "read_schemes": "atlas.loading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'atlas' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
