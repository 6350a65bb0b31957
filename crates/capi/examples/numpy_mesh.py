"""Wraps the mesh of a face in NumPy arrays, with no copy. Usage: numpy_mesh.py LIBRARY MODEL ELEMENT"""

import ctypes as c
import sys

import numpy as np


class NodeId(c.Structure):
    _fields_ = [("bits", c.c_uint64)]


class Triangulation(c.Structure):
    _fields_ = [
        ("node_count", c.c_size_t),
        ("nodes", c.POINTER(c.c_double)),
        ("uvs", c.POINTER(c.c_double)),
        ("normals", c.POINTER(c.c_float)),
        ("triangle_count", c.c_size_t),
        ("triangles", c.c_void_p),
        ("index_size", c.c_size_t),
        ("deflection", c.c_double),
    ]


def main(library: str, model: str, element: str) -> None:
    ode = c.CDLL(library)

    def check(status: int) -> None:
        if status:
            message = c.create_string_buffer(4096)
            ode.ode_last_error(message, c.c_size_t(len(message)), c.byref(c.c_size_t()))
            sys.exit(message.value.decode())

    graph, face, mesh = c.c_void_p(), NodeId(), Triangulation()
    check(ode.ode_graph_read(model.encode(), None, c.byref(graph)))
    check(ode.ode_mesh(graph, None, None))
    check(ode.ode_element_node(graph, element.encode(), c.byref(face)))
    check(ode.ode_face_triangulation(graph, face, c.byref(mesh)))

    # The arrays are the graph's own memory, so they must not be written to, or outlive it.
    indices = c.cast(mesh.triangles, c.POINTER(c.c_uint16 if mesh.index_size == 2 else c.c_uint32))
    nodes = np.ctypeslib.as_array(mesh.nodes, (mesh.node_count, 3))
    triangles = np.ctypeslib.as_array(indices, (mesh.triangle_count, 3))
    nodes.flags.writeable = triangles.flags.writeable = False

    a, b, d = nodes[triangles].transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, d - a), axis=1).sum() / 2
    copied = nodes.ctypes.data != c.addressof(mesh.nodes.contents) or triangles.ctypes.data != mesh.triangles
    print(f"{len(nodes)} nodes, {len(triangles)} triangles, area {area:.2f}, copied: {copied}")
    check(ode.ode_graph_free(graph))


if __name__ == "__main__":
    main(*sys.argv[1:])
