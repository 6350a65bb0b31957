"""What the tests with OCP share. It works with OCP 7.9 and 8."""

import tempfile
from pathlib import Path

from OCP.BinTools import BinTools
from OCP.BRep import BRep_Builder
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.GProp import GProp_GProps
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shape


def read_with_occt(path):
    shape = TopoDS_Shape()
    if b"Open CASCADE Topology" in Path(path).read_bytes()[:64]:
        BinTools.Read_s(shape, str(path))
    else:
        assert BRepTools.Read_s(shape, str(path), BRep_Builder())
    return shape


def dump(shape):
    """The binary BRep file of a shape, and the shape that OCCT reads from that."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shape.bbrep")
        assert BinTools.Write_s(shape, str(path))
        return path.read_bytes(), read_with_occt(path)


def sub_shapes(shape, kind):
    """The distinct ones, in the order of their numbers."""
    found, explorer = {}, TopExp_Explorer(shape, kind)
    while explorer.More():
        same_hash = found.setdefault(hash(explorer.Current()), [])
        if not any(explorer.Current().IsSame(other) for other in same_hash):
            same_hash.append(explorer.Current())
            yield explorer.Current()
        explorer.Next()


def volume_of(shape):
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    return properties.Mass()
