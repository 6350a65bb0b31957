@0xc9059d0945c65366;
# triangulation.capnp in an archive: the meshes of faces. Each chunk is one TriangulationFile.
# Unless the file is tiny, its chunks are not packed, so that the lists can be used where they lie.

struct TriangulationFile {
  triangulations @0 :List(Triangulation);
}

struct Triangulation {
  deflection @0 :Float64;           # the largest distance from the surface, as the mesher reported it
  nodes @1 :List(Float64);          # x, y, z of one node after another
  triangles :union {
    # Three node indices each, from 0. A writer picks the narrow form if all indices fit.
    narrow @2 :List(UInt16);
    wide @3 :List(UInt32);
  }
  uvs @4 :List(Float64);            # u, v of each node; may be absent
  normals @5 :List(Float32);        # x, y, z for each node; may be absent
}
