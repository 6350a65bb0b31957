@0xf96bef27f7d71a18;
# polygons.capnp in an archive: the meshes of edges. Each chunk is one PolygonFile.

struct PolygonFile {
  polygons @0 :List(Polygon);
  samplings @1 :List(Sampling);
}

struct Sampling {
  # What the polygons of one edge on its several faces have in common.

  deflection @0 :Float64;               # the largest distance from the curve, as the mesher reported it
  parameters @1 :List(Float64);         # the curve's parameter at each node; may be absent
}

struct Polygon {
  union {
    inSpace @0 :List(Float64);          # x, y, z of one node after another
    onSurface @1 :List(Float64);        # u, v of one node after another
    onTriangulation @2 :List(UInt32);   # node indices, from 0
  }
  sampling @3 :UInt32;                  # an index of the chunk's `samplings`, from 0
}
