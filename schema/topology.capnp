@0xd6dc3c3e30eec6e7;
# topology.capnp in an archive: locations, shapes and the root. Each chunk is one TopologyFile.
#
# A reference to geometry is two fields: the object's index in its file, from 0, and a sub-index, named
# `…Sub`. References with the same index and the same sub-index above 0 are one handle. A reference with
# sub-index 0 is a handle of its own.
#
# A field named `…location` is 0 for the identity, and otherwise the number of a location, from 1.

struct TopologyFile {
  # A chunk holds either locations or shapes. The manifest marks the first kind as the section "locations".

  locations @0 :List(Location);
  shapes @1 :List(Shape);

  # Each shape takes its children and representations from the front of these lists, in order.
  children @2 :List(Use);
  edgeRepresentations @3 :List(EdgeRepresentation);
  vertexRepresentations @4 :List(VertexRepresentation);

  # The location of each use that is `located`, in order. The root's comes last.
  useLocations @8 :List(UInt32);

  # The values that the fields `tolerance` and `range` index, from 0.
  tolerances @5 :List(Float64);
  ranges @6 :List(Range);

  root @7 :Use;                     # null but in the last chunk; it counts back from the end of the file
}

struct Location {
  union {
    datum @0 :List(Float64);        # a 3×4 matrix, row by row; each is a datum of its own, even if equal to another
    product @1 :List(Factor);       # from left to right: the last factor acts first
  }
}

struct Factor {
  location @0 :UInt32;              # must be a datum, earlier or later
  power @1 :Int32;
}

struct Range {
  first @0 :Float64;
  last @1 :Float64;                 # ±2e100 stands for no bound
}

enum Orientation {
  forward @0;
  reversed @1;
  internal @2;
  external @3;
}

enum Continuity {
  c0 @0;
  g1 @1;
  c1 @2;
  g2 @3;
  c2 @4;
  c3 @5;
  cn @6;
}

struct Use {
  back @0 :UInt32;                  # the parent's index less the child's; at least 1
  orientation @1 :Orientation;
  located @2 :Bool;                 # if not, the location is the identity
}

struct Shape {
  union {
    compound @0 :Void;
    compSolid @1 :Void;
    solid @2 :Void;
    shell @3 :Void;
    wire @4 :Void;
    edge :group {
      tolerance @14 :UInt32;
      representationCount @15 :UInt32;
      sameParameter @16 :Bool;      # all its curves reach the same point at the same parameter
      sameRange @17 :Bool;          # all its curves have the same range
      degenerate @18 :Bool;         # it is one point in space
    }
    vertex :group {
      tolerance @19 :UInt32;
      representationCount @20 :UInt32;
      x @21 :Float64;
      y @22 :Float64;
      z @23 :Float64;
    }
    face :group {
      tolerance @24 :UInt32;
      location @25 :UInt32;         # of the surface; it does not act on the triangulation
      surface @26 :UInt32;          # only if `hasSurface`
      surfaceSub @27 :UInt32;
      triangulation @28 :UInt32;    # only if `hasTriangulation`
      triangulationSub @29 :UInt32;
      naturalRestriction @30 :Bool; # it is its whole surface
      hasSurface @31 :Bool;
      hasTriangulation @32 :Bool;
    }
  }

  # OCCT's flags. They, and the flags of edges and faces, are kept as they came, and change no geometry.
  free @5 :Bool;
  modified @6 :Bool;
  checked @7 :Bool;
  orientable @8 :Bool;
  closed @9 :Bool;
  infinite @10 :Bool;
  convex @11 :Bool;
  locked @12 :Bool;
  childCount @13 :UInt32;
}

struct EdgeRepresentation {
  # Of two curves or polygons, the first serves the edge's forward use in the face, the second its reversed use.

  union {
    curve :group {
      curve @0 :UInt32;             # in curves3d
      curveSub @2 :UInt32;
      range @3 :UInt32;
    }
    curveOnSurface :group {
      curve @1 :UInt32;             # in curves2d
      curveSub @5 :UInt32;
      range @6 :UInt32;
      surface @7 :UInt32;
      surfaceSub @8 :UInt32;
    }
    seam :group {
      curve @9 :UInt32;             # in curves2d
      curveSub @10 :UInt32;
      range @11 :UInt32;
      surface @12 :UInt32;
      surfaceSub @13 :UInt32;
      secondCurve @14 :UInt32;
      secondCurveSub @15 :UInt32;
      continuity @16 :Continuity;
    }
    continuity :group {
      surface @17 :UInt32;
      surfaceSub @18 :UInt32;
      secondLocation @19 :UInt32;
      secondSurface @20 :UInt32;
      secondSurfaceSub @21 :UInt32;
      continuity @22 :Continuity;
    }
    polygon :group {
      polygon @23 :UInt32;          # in polygons: inSpace
      polygonSub @24 :UInt32;
    }
    polygonOnTriangulation :group {
      polygon @25 :UInt32;          # in polygons: onTriangulation
      polygonSub @26 :UInt32;
      triangulation @27 :UInt32;
      triangulationSub @28 :UInt32;
    }
    seamOnTriangulation :group {
      polygon @29 :UInt32;          # in polygons: onTriangulation
      polygonSub @30 :UInt32;
      triangulation @31 :UInt32;
      triangulationSub @32 :UInt32;
      secondPolygon @33 :UInt32;
      secondPolygonSub @34 :UInt32;
    }
    polygonOnSurface :group {
      polygon @35 :UInt32;          # in polygons: onSurface
      polygonSub @36 :UInt32;
      surface @37 :UInt32;
      surfaceSub @38 :UInt32;
    }
    seamOnSurface :group {
      polygon @39 :UInt32;          # in polygons: onSurface
      polygonSub @40 :UInt32;
      surface @41 :UInt32;
      surfaceSub @42 :UInt32;
      secondPolygon @43 :UInt32;
      secondPolygonSub @44 :UInt32;
    }
  }

  location @4 :UInt32;              # of the curve, the (first) surface or the triangulation
}

struct VertexRepresentation {
  union {
    onCurve :group {
      parameter @1 :Float64;
      curve @2 :UInt32;             # in curves3d
      curveSub @3 :UInt32;
    }
    onCurveOnSurface :group {
      parameter @4 :Float64;
      curve @5 :UInt32;             # in curves2d
      curveSub @6 :UInt32;
      surface @7 :UInt32;
      surfaceSub @8 :UInt32;
    }
    onSurface :group {
      u @9 :Float64;
      surface @10 :UInt32;
      surfaceSub @11 :UInt32;
      v @12 :Float64;
    }
  }

  location @0 :UInt32;              # of the curve or the surface
}
