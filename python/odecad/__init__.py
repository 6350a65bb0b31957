"""Reads, measures, meshes, compares and writes CAD models, with no CAD kernel to install.

    import odecad

    model = odecad.read("gearbox.step")
    model["Face7"].name = "seat"
    print(model.volume, model.mesh().triangles)
    model.write("gearbox.odez")

Start with `read`, or with `from_occt` for a shape of OCP, CadQuery or build123d. Each gives a `Model`. Every error is
an `Error`, and whatever is left out or guessed gives an `OdeWarning`.
"""

from . import _native
from ._arrays import CONVEXITIES, CURVE_TYPES, SURFACE_TYPES, Features, Mesh
from ._diff import Ambiguity, Diff, Match, PartChange, PartState
from ._element import Element, Elements
from ._errors import (
    ArgumentError,
    Error,
    ExistingFileError,
    FileError,
    FormatError,
    GeometryError,
    InternalError,
    LimitError,
    MissingFileError,
    MissingPackageError,
    NoSuchElementError,
    OdeWarning,
    StaleElementError,
)
from ._geometry import Curve, Surface
from ._model import Model
from ._records import BoundingBox, Finding, Format, Hit, MassProperties, Material, Measures, PartLine, Progress
from ._sources import accept_edits, formats, from_build123d, from_cadquery, from_occt, read, update

__version__: str = _native.VERSION

__all__ = [
    "CONVEXITIES",
    "CURVE_TYPES",
    "SURFACE_TYPES",
    "Ambiguity",
    "ArgumentError",
    "BoundingBox",
    "Curve",
    "Diff",
    "Element",
    "Elements",
    "Error",
    "ExistingFileError",
    "Features",
    "FileError",
    "Finding",
    "Format",
    "FormatError",
    "GeometryError",
    "Hit",
    "InternalError",
    "LimitError",
    "MassProperties",
    "Match",
    "Material",
    "Measures",
    "Mesh",
    "MissingFileError",
    "MissingPackageError",
    "Model",
    "NoSuchElementError",
    "OdeWarning",
    "PartChange",
    "PartLine",
    "PartState",
    "Progress",
    "StaleElementError",
    "Surface",
    "accept_edits",
    "formats",
    "from_build123d",
    "from_cadquery",
    "from_occt",
    "read",
    "update",
]

# Tracebacks and pickles then have the public names, and the private modules stay free to change.
for _public in map(globals().get, __all__):
    if callable(_public):
        _public.__module__ = __name__
