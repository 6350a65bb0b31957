@0xb50bc5ad33efa688;
# surfaces.capnp in an archive: the surfaces. Each chunk is one SurfaceFile.

using Ode = import "ode.capnp";

struct SurfaceFile {
  surfaces @0 :List(Surface);
  pools @1 :Ode.Pools;
}

struct Surface {
  # A surface, as a function of u and v. Frames, weights and indices into the pools are as in ode.capnp.
  # R(u) stands for cos u X + sin u Y.

  union {
    plane :group {
      # O + u X + v Y
      x @0 :Float64;
      y @1 :Float64;
      z @2 :Float64;
      axis @3 :UInt32;
      xDirection @4 :UInt32;
      leftHanded @5 :Bool;
    }
    cylinder :group {
      # O + radius R(u) + v Z
      x @6 :Float64;
      y @7 :Float64;
      z @8 :Float64;
      axis @9 :UInt32;
      xDirection @10 :UInt32;
      leftHanded @11 :Bool;
      radius @12 :Float64;
    }
    cone :group {
      # O + (radius + v sin halfAngle) R(u) + v cos halfAngle Z
      x @13 :Float64;
      y @14 :Float64;
      z @15 :Float64;
      axis @16 :UInt32;
      xDirection @17 :UInt32;
      leftHanded @18 :Bool;
      radius @19 :Float64;
      halfAngle @20 :Float64;       # in radians
    }
    sphere :group {
      # O + radius (cos v R(u) + sin v Z)
      x @21 :Float64;
      y @22 :Float64;
      z @23 :Float64;
      axis @24 :UInt32;
      xDirection @25 :UInt32;
      leftHanded @26 :Bool;
      radius @27 :Float64;
    }
    torus :group {
      # O + (majorRadius + minorRadius cos v) R(u) + minorRadius sin v Z
      x @28 :Float64;
      y @29 :Float64;
      z @30 :Float64;
      axis @31 :UInt32;
      xDirection @32 :UInt32;
      leftHanded @33 :Bool;
      majorRadius @34 :Float64;
      minorRadius @35 :Float64;
    }
    extrusion :group {
      # curve(u) + v direction
      direction @36 :UInt32;
      curve @37 :Ode.Curve;
    }
    revolution :group {
      # curve(v), turned by the angle u around the line through (x, y, z) along `axis`
      x @38 :Float64;
      y @39 :Float64;
      z @40 :Float64;
      axis @41 :UInt32;
      curve @42 :Ode.Curve;
    }
    bezier :group {
      uDegree @43 :UInt8;
      vDegree @44 :UInt8;
      weights @45 :UInt32;
      poles @46 :List(Float64);     # x, y, z of one pole after another, with the v index running fastest
    }
    bspline :group {
      uKnots @47 :UInt32;
      vKnots @48 :UInt32;
      weights @49 :UInt32;
      poles @50 :List(Float64);     # as for `bezier`
    }
    trimmed :group {
      # A rectangle of the parameters of `basis`.
      uFirst @51 :Float64;
      uLast @52 :Float64;
      vFirst @53 :Float64;
      vLast @54 :Float64;
      basis @55 :Surface;
    }
    offset :group {
      # `basis` moved by `distance` along its unit normal, d/du × d/dv.
      distance @56 :Float64;
      basis @57 :Surface;
    }
  }
}
