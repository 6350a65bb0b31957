// Makes OCCT's curves, surfaces and meshes of their records; see ode_occt_tables.hpp.
//
// Everything goes through OCCT's public constructors, which normalise directions as they do for a BRep file.

#ifndef ODE_OCCT_BUILD_GEOMETRY_HPP
#define ODE_OCCT_BUILD_GEOMETRY_HPP

#include <NCollection_Array1.hxx>
#include <NCollection_Array2.hxx>
#include <stdexcept>

#include "ode_occt_geometry.hpp"
#include "ode_occt_tables.hpp"

namespace ode::detail {

// The numbers of a block that the library has made, in turn. Take one to a statement, or inside braces: C++ does not
// fix the order of a function's arguments.
class Cursor {
 public:
  explicit Cursor(const OdeBlock& block) : integers_(block.integers), reals_(block.reals) {}

  int integer() { return *integers_++; }
  bool flag() { return integer() != 0; }
  double real() { return *reals_++; }

  template <typename T>
  T next();

 private:
  const int32_t* integers_;
  const double* reals_;
};

template <>
inline gp_Pnt2d Cursor::next() {
  return gp_Pnt2d{real(), real()};
}

template <>
inline gp_Pnt Cursor::next() {
  return gp_Pnt{real(), real(), real()};
}

template <>
inline gp_Dir2d Cursor::next() {
  return gp_Dir2d{real(), real()};
}

template <>
inline gp_Dir Cursor::next() {
  return gp_Dir{real(), real(), real()};
}

template <>
inline gp_Ax22d Cursor::next() {
  return gp_Ax22d{next<gp_Pnt2d>(), next<gp_Dir2d>(), next<gp_Dir2d>()};
}

// A conic's frame is right-handed, so its Y direction follows from the others.
template <>
inline gp_Ax2 Cursor::next() {
  const gp_Ax2 frame{next<gp_Pnt>(), next<gp_Dir>(), next<gp_Dir>()};
  next<gp_Pnt>();
  return frame;
}

template <>
inline gp_Ax3 Cursor::next() {
  gp_Ax3 frame{next<gp_Pnt>(), next<gp_Dir>(), next<gp_Dir>()};
  if (next<gp_Pnt>().XYZ().Dot(frame.YDirection().XYZ()) < 0) frame.YReverse();
  return frame;
}

[[noreturn]] inline void unknown_record(const char* what) {
  throw std::logic_error(std::string("the ODE library has made a type of ") + what + " that these headers do not know");
}

struct Knots {
  Knots(Cursor& in, int count) : values(1, count), multiplicities(1, count) {
    for (int index = 1; index <= count; ++index) {
      values(index) = in.real();
      multiplicities(index) = in.integer();
    }
  }

  NCollection_Array1<double> values;
  NCollection_Array1<int> multiplicities;
};

template <typename Space>
Handle(typename Space::Curve) build_spline(Cursor& in, bool is_bezier) {
  const bool is_rational = in.flag();
  const bool is_periodic = !is_bezier && in.flag();
  const int degree = in.integer();
  const int pole_count = is_bezier ? degree + 1 : in.integer();
  const int knot_count = is_bezier ? 0 : in.integer();
  NCollection_Array1<typename Space::Point> poles(1, pole_count);
  NCollection_Array1<double> weights;
  if (is_rational) weights.Resize(1, pole_count, false);
  for (int index = 1; index <= pole_count; ++index) {
    poles(index) = in.next<typename Space::Point>();
    if (is_rational) weights(index) = in.real();
  }
  if (is_bezier) return is_rational ? new typename Space::Bezier(poles, weights) : new typename Space::Bezier(poles);
  const Knots knots(in, knot_count);
  if (!is_rational) return new typename Space::BSpline(poles, knots.values, knots.multiplicities, degree, is_periodic);
  return new typename Space::BSpline(poles, weights, knots.values, knots.multiplicities, degree, is_periodic);
}

template <typename Space>
Handle(typename Space::Curve) build_curve(Cursor& in) {
  using Frame = typename Space::Frame;
  switch (static_cast<CurveType>(in.integer())) {
    case CurveType::Line:
      return new typename Space::Line{in.next<typename Space::Point>(), in.next<typename Space::Direction>()};
    case CurveType::Circle:
      return new typename Space::Circle{in.next<Frame>(), in.real()};
    case CurveType::Ellipse:
      return new typename Space::Ellipse{in.next<Frame>(), in.real(), in.real()};
    case CurveType::Parabola:
      return new typename Space::Parabola{in.next<Frame>(), in.real()};
    case CurveType::Hyperbola:
      return new typename Space::Hyperbola{in.next<Frame>(), in.real(), in.real()};
    case CurveType::Bezier:
      return build_spline<Space>(in, true);
    case CurveType::BSpline:
      return build_spline<Space>(in, false);
    case CurveType::Trimmed: {
      const double first = in.real(), last = in.real();
      return new typename Space::Trimmed(build_curve<Space>(in), first, last);
    }
    case CurveType::Offset: {
      const double distance = in.real();
      if constexpr (Space::IS_3D) {
        const gp_Dir axis = in.next<gp_Dir>();
        return new Geom_OffsetCurve(build_curve<Space>(in), distance, axis);
      } else {
        return new Geom2d_OffsetCurve(build_curve<Space>(in), distance);
      }
    }
  }
  unknown_record("curve");
}

// The poles of a surface, and its weights if it has any.
struct Net {
  Net(Cursor& in, int rows, int columns, bool is_rational)
      : poles(1, rows, 1, columns), weights(1, is_rational ? rows : 1, 1, is_rational ? columns : 1) {
    for (int row = 1; row <= rows; ++row) {
      for (int column = 1; column <= columns; ++column) {
        poles(row, column) = in.next<gp_Pnt>();
        if (is_rational) weights(row, column) = in.real();
      }
    }
  }

  NCollection_Array2<gp_Pnt> poles;
  NCollection_Array2<double> weights;
};

inline Handle(Geom_Surface) build_patch(Cursor& in, bool is_bezier) {
  const bool is_u_rational = in.flag(), is_v_rational = in.flag();
  const bool is_rational = is_u_rational || is_v_rational;
  const bool is_u_periodic = !is_bezier && in.flag(), is_v_periodic = !is_bezier && in.flag();
  const int u_degree = in.integer(), v_degree = in.integer();
  if (is_bezier) {
    const Net net(in, u_degree + 1, v_degree + 1, is_rational);
    return is_rational ? new Geom_BezierSurface(net.poles, net.weights) : new Geom_BezierSurface(net.poles);
  }
  const int rows = in.integer(), columns = in.integer(), u_knot_count = in.integer(), v_knot_count = in.integer();
  const Net net(in, rows, columns, is_rational);
  const Knots u(in, u_knot_count), v(in, v_knot_count);
  if (is_rational) {
    return new Geom_BSplineSurface(net.poles, net.weights, u.values, v.values, u.multiplicities, v.multiplicities,
                                   u_degree, v_degree, is_u_periodic, is_v_periodic);
  }
  return new Geom_BSplineSurface(net.poles, u.values, v.values, u.multiplicities, v.multiplicities, u_degree, v_degree,
                                 is_u_periodic, is_v_periodic);
}

inline Handle(Geom_Surface) build_surface(Cursor& in) {
  switch (static_cast<SurfaceType>(in.integer())) {
    case SurfaceType::Plane:
      return new Geom_Plane(in.next<gp_Ax3>());
    case SurfaceType::Cylinder:
      return new Geom_CylindricalSurface{in.next<gp_Ax3>(), in.real()};
    case SurfaceType::Cone: {
      const gp_Ax3 frame = in.next<gp_Ax3>();
      const double radius = in.real(), half_angle = in.real();
      return new Geom_ConicalSurface(frame, half_angle, radius);
    }
    case SurfaceType::Sphere:
      return new Geom_SphericalSurface{in.next<gp_Ax3>(), in.real()};
    case SurfaceType::Torus:
      return new Geom_ToroidalSurface{in.next<gp_Ax3>(), in.real(), in.real()};
    case SurfaceType::Extrusion: {
      const gp_Dir direction = in.next<gp_Dir>();
      return new Geom_SurfaceOfLinearExtrusion(build_curve<Space3>(in), direction);
    }
    case SurfaceType::Revolution: {
      const gp_Ax1 axis{in.next<gp_Pnt>(), in.next<gp_Dir>()};
      return new Geom_SurfaceOfRevolution(build_curve<Space3>(in), axis);
    }
    case SurfaceType::Bezier:
      return build_patch(in, true);
    case SurfaceType::BSpline:
      return build_patch(in, false);
    case SurfaceType::Trimmed: {
      const double u_first = in.real(), u_last = in.real(), v_first = in.real(), v_last = in.real();
      return new Geom_RectangularTrimmedSurface(build_surface(in), u_first, u_last, v_first, v_last);
    }
    case SurfaceType::Offset: {
      const double distance = in.real();
      const bool accepts_creases = true;
      return new Geom_OffsetSurface(build_surface(in), distance, accepts_creases);
    }
  }
  unknown_record("surface");
}

// OCCT's 2D polygons have no parameters.
inline Handle(Poly_Polygon2D) build_polygon2d(Cursor& in) {
  const int count = in.integer();
  const bool has_parameters = in.flag();
  const Handle(Poly_Polygon2D) polygon = new Poly_Polygon2D(count);
  polygon->Deflection(in.real());
  for (gp_Pnt2d& node : polygon->ChangeNodes()) node = in.next<gp_Pnt2d>();
  for (int index = 0; has_parameters && index < count; ++index) in.real();
  return polygon;
}

inline Handle(Poly_Polygon3D) build_polygon3d(Cursor& in) {
  const Handle(Poly_Polygon3D) polygon = new Poly_Polygon3D{in.integer(), in.flag()};
  polygon->Deflection(in.real());
  for (gp_Pnt& node : polygon->ChangeNodes()) node = in.next<gp_Pnt>();
  if (polygon->HasParameters()) {
    for (double& parameter : polygon->ChangeParameters()) parameter = in.real();
  }
  return polygon;
}

inline Handle(Poly_PolygonOnTriangulation) build_polygon_on_triangulation(Cursor& in) {
  const int count = in.integer();
  Cursor nodes = in;
  for (int index = 1; index <= count; ++index) in.integer();
  const bool has_parameters = in.flag();
  const Handle(Poly_PolygonOnTriangulation) polygon = new Poly_PolygonOnTriangulation(count, has_parameters);
  polygon->Deflection(in.real());
  for (int index = 1; index <= count; ++index) {
    polygon->SetNode(index, nodes.integer());
    if (has_parameters) polygon->SetParameter(index, in.real());
  }
  return polygon;
}

inline Handle(Poly_Triangulation) build_triangulation(Cursor& in) {
  const int nodes = in.integer(), triangles = in.integer();
  const bool has_uvs = in.flag(), has_normals = in.flag();
  const Handle(Poly_Triangulation) mesh = new Poly_Triangulation(nodes, triangles, has_uvs, has_normals);
  mesh->Deflection(in.real());
  for (int index = 1; index <= nodes; ++index) mesh->SetNode(index, in.next<gp_Pnt>());
  for (int index = 1; has_uvs && index <= nodes; ++index) mesh->SetUVNode(index, in.next<gp_Pnt2d>());
  for (int index = 1; index <= triangles; ++index) {
    mesh->SetTriangle(index, Poly_Triangle{in.integer(), in.integer(), in.integer()});
  }
  for (int index = 1; has_normals && index <= nodes; ++index) {
    const auto single = [&] { return static_cast<float>(in.real()); };
    mesh->SetNormal(index, NCollection_Vec3<float>{single(), single(), single()});
  }
  return mesh;
}

}  // namespace ode::detail

#endif
