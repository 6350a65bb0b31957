@0xac51ff0ee9608d13;
# Types that several files of an ODE archive share. docs/format.md describes the archive as a whole.
#
# Every number is finite. O, X, Y and Z are the origin and axes of a record's frame: O is (x, y, z), Z is
# `axis`, X is `xDirection` made perpendicular to Z, and Y is Z × X, or its opposite if `leftHanded`.

struct Pools {
  # Values that the records of one chunk share. A record gives their index in these lists, from 0.

  directions @0 :List(Direction);
  knots @1 :List(KnotVector);
  weights @2 :List(Weights);
}

struct Direction {
  # A vector of unit length, to within 1e-12. In the plane, z is 0.

  x @0 :Float64;
  y @1 :Float64;
  z @2 :Float64;
}

struct KnotVector {
  # The basis of a B-spline. It has sum(multiplicities) - degree - 1 poles; if it is periodic,
  # sum(multiplicities) less the last multiplicity.

  degree @0 :UInt8;                 # 1 to 25
  periodic @1 :Bool;
  values @2 :List(Float64);         # strictly increasing
  multiplicities @3 :List(UInt8);   # one for each value
}

struct Weights {
  values @0 :List(Float64);         # one for each pole, all positive
}

struct Curve {
  # A curve in space or in the plane, as a function of u.
  #
  # In the plane, `z` and `axis` are 0 and unused, a pole has two coordinates, and Y is a quarter turn
  # counter-clockwise from X, or clockwise if `leftHanded`.
  #
  # `direction`, `axis` and `xDirection` index `Pools.directions`, and `knots` indexes `Pools.knots`.
  # `weights` is 0 for a polynomial curve, and otherwise 1 more than an index of `Pools.weights`.

  union {
    line :group {
      # (x, y, z) + u direction
      direction @0 :UInt32;
      x @1 :Float64;
      y @2 :Float64;
      z @3 :Float64;
    }
    circle :group {
      # O + radius (cos u X + sin u Y)
      x @4 :Float64;
      y @5 :Float64;
      z @6 :Float64;
      xDirection @7 :UInt32;
      radius @8 :Float64;
      axis @9 :UInt32;
      leftHanded @10 :Bool;
    }
    ellipse :group {
      # O + majorRadius cos u X + minorRadius sin u Y
      x @11 :Float64;
      y @12 :Float64;
      z @13 :Float64;
      xDirection @14 :UInt32;
      axis @15 :UInt32;
      leftHanded @16 :Bool;
      majorRadius @17 :Float64;
      minorRadius @18 :Float64;
    }
    parabola :group {
      # O + u² / (4 focalLength) X + u Y; with a focal length of 0, O + u X
      x @19 :Float64;
      y @20 :Float64;
      z @21 :Float64;
      xDirection @22 :UInt32;
      axis @23 :UInt32;
      leftHanded @24 :Bool;
      focalLength @25 :Float64;
    }
    hyperbola :group {
      # O + majorRadius cosh u X + minorRadius sinh u Y
      x @26 :Float64;
      y @27 :Float64;
      z @28 :Float64;
      xDirection @29 :UInt32;
      axis @30 :UInt32;
      leftHanded @31 :Bool;
      majorRadius @32 :Float64;
      minorRadius @33 :Float64;
    }
    bezier :group {
      # The degree is 1 less than the number of poles, and u runs from 0 to 1.
      poles @34 :List(Float64);     # the coordinates of one pole after another
      weights @35 :UInt32;
    }
    bspline :group {
      knots @36 :UInt32;
      poles @37 :List(Float64);     # the coordinates of one pole after another
      weights @38 :UInt32;
    }
    trimmed :group {
      # The part of `basis` from u = first to u = last.
      first @39 :Float64;
      last @40 :Float64;
      basis @41 :Curve;
    }
    offset :group {
      # `basis` moved by `distance`: in space towards tangent × axis, in the plane to the right.
      distance @42 :Float64;
      axis @43 :UInt32;
      basis @44 :Curve;
    }
  }
}
