// Makes the records of OCCT's curves, surfaces and meshes; see ode_occt_tables.hpp.

#ifndef ODE_OCCT_FLATTEN_GEOMETRY_HPP
#define ODE_OCCT_FLATTEN_GEOMETRY_HPP

#include <stdexcept>
#include <typeinfo>

#include "ode_occt_geometry.hpp"
#include "ode_occt_tables.hpp"

namespace ode::detail {

// A block that owns its numbers.
struct Block {
  OdeTable table;
  std::size_t count = 0;
  std::vector<int32_t> integers = {};
  std::vector<double> reals = {};

  OdeBlock view() const { return {table, count, integers.data(), integers.size(), reals.data(), reals.size()}; }

  // Each value goes to the list of its type.
  template <typename... Values>
  void add(const Values&... values) {
    (add_one(values), ...);
  }

 private:
  template <typename Integer, typename = std::enable_if_t<std::is_integral_v<Integer> || std::is_enum_v<Integer>>>
  void add_one(Integer value) {
    integers.push_back(static_cast<int32_t>(value));
  }
  void add_one(double value) { reals.push_back(value); }
  void add_one(const gp_Pnt2d& point) { add(point.X(), point.Y()); }
  void add_one(const gp_Dir2d& direction) { add(direction.X(), direction.Y()); }
  void add_one(const gp_Pnt& point) { add(point.X(), point.Y(), point.Z()); }
  void add_one(const gp_Dir& direction) { add(direction.X(), direction.Y(), direction.Z()); }
  void add_one(const gp_Ax2d& axis) { add(axis.Location(), axis.Direction()); }
  void add_one(const gp_Ax1& axis) { add(axis.Location(), axis.Direction()); }
  void add_one(const gp_Ax22d& frame) { add(frame.Location(), frame.XDirection(), frame.YDirection()); }
  void add_one(const gp_Ax2& frame) { add(frame.Axis(), frame.XDirection(), frame.YDirection()); }
  void add_one(const gp_Ax3& frame) { add(frame.Axis(), frame.XDirection(), frame.YDirection()); }
};

// The object if it is of exactly that class. A class that an application has derived may hold anything.
template <typename Class>
const Class* exactly(const Standard_Transient& object) {
  return object.DynamicType() == STANDARD_TYPE(Class) ? static_cast<const Class*>(&object) : nullptr;
}

[[noreturn]] inline void refuse_class(const Standard_Transient& object) {
  throw std::invalid_argument(std::string("the shape has a ") + object.DynamicType()->Name() +
                              ", which ODE cannot hold; convert it to a B-spline");
}

inline void flatten_knots(Block& out, const NCollection_Array1<double>& values,
                          const NCollection_Array1<int>& multiplicities) {
  out.reals.insert(out.reals.end(), &values.First(), &values.Last() + 1);
  out.integers.insert(out.integers.end(), &multiplicities.First(), &multiplicities.Last() + 1);
}

template <typename Spline>
void flatten_poles(Block& out, const Spline& spline) {
  const auto& poles = spline.Poles();
  const auto* weights = spline.IsRational() ? spline.Weights() : nullptr;
  for (int index = poles.Lower(); index <= poles.Upper(); ++index) {
    out.add(poles(index));
    if (weights) out.add((*weights)(index));
  }
}

template <typename Patch>
void flatten_net(Block& out, const Patch& patch) {
  const auto& poles = patch.Poles();
  const auto* weights = patch.IsURational() || patch.IsVRational() ? patch.Weights() : nullptr;
  for (int row = poles.LowerRow(); row <= poles.UpperRow(); ++row) {
    for (int column = poles.LowerCol(); column <= poles.UpperCol(); ++column) {
      out.add(poles(row, column));
      if (weights) out.add((*weights)(row, column));
    }
  }
}

// The commonest classes come first.
template <typename Space>
void flatten_curve(Block& out, const typename Space::Curve& curve) {
  if (const auto* line = exactly<typename Space::Line>(curve)) {
    out.add(CurveType::Line, line->Position());
  } else if (const auto* spline = exactly<typename Space::BSpline>(curve)) {
    out.add(CurveType::BSpline, spline->IsRational(), spline->IsPeriodic(), spline->Degree());
    out.add(spline->NbPoles(), spline->NbKnots());
    flatten_poles(out, *spline);
    flatten_knots(out, spline->Knots(), spline->Multiplicities());
  } else if (const auto* circle = exactly<typename Space::Circle>(curve)) {
    out.add(CurveType::Circle, circle->Position(), circle->Radius());
  } else if (const auto* trimmed = exactly<typename Space::Trimmed>(curve)) {
    out.add(CurveType::Trimmed, trimmed->FirstParameter(), trimmed->LastParameter());
    flatten_curve<Space>(out, *trimmed->BasisCurve());
  } else if (const auto* ellipse = exactly<typename Space::Ellipse>(curve)) {
    out.add(CurveType::Ellipse, ellipse->Position(), ellipse->MajorRadius(), ellipse->MinorRadius());
  } else if (const auto* parabola = exactly<typename Space::Parabola>(curve)) {
    out.add(CurveType::Parabola, parabola->Position(), parabola->Focal());
  } else if (const auto* hyperbola = exactly<typename Space::Hyperbola>(curve)) {
    out.add(CurveType::Hyperbola, hyperbola->Position(), hyperbola->MajorRadius(), hyperbola->MinorRadius());
  } else if (const auto* bezier = exactly<typename Space::Bezier>(curve)) {
    out.add(CurveType::Bezier, bezier->IsRational(), bezier->Degree());
    flatten_poles(out, *bezier);
  } else if (const auto* offset = exactly<typename Space::Offset>(curve)) {
    out.add(CurveType::Offset, offset->Offset());
    if constexpr (Space::IS_3D) out.add(offset->Direction());
    flatten_curve<Space>(out, *offset->BasisCurve());
  } else {
    refuse_class(curve);
  }
}

inline void flatten_surface(Block& out, const Geom_Surface& surface) {
  if (const auto* plane = exactly<Geom_Plane>(surface)) {
    out.add(SurfaceType::Plane, plane->Position());
  } else if (const auto* cylinder = exactly<Geom_CylindricalSurface>(surface)) {
    out.add(SurfaceType::Cylinder, cylinder->Position(), cylinder->Radius());
  } else if (const auto* patch = exactly<Geom_BSplineSurface>(surface)) {
    out.add(SurfaceType::BSpline, patch->IsURational(), patch->IsVRational(), patch->IsUPeriodic(),
            patch->IsVPeriodic());
    out.add(patch->UDegree(), patch->VDegree(), patch->NbUPoles(), patch->NbVPoles());
    out.add(patch->NbUKnots(), patch->NbVKnots());
    flatten_net(out, *patch);
    flatten_knots(out, patch->UKnots(), patch->UMultiplicities());
    flatten_knots(out, patch->VKnots(), patch->VMultiplicities());
  } else if (const auto* cone = exactly<Geom_ConicalSurface>(surface)) {
    out.add(SurfaceType::Cone, cone->Position(), cone->RefRadius(), cone->SemiAngle());
  } else if (const auto* sphere = exactly<Geom_SphericalSurface>(surface)) {
    out.add(SurfaceType::Sphere, sphere->Position(), sphere->Radius());
  } else if (const auto* torus = exactly<Geom_ToroidalSurface>(surface)) {
    out.add(SurfaceType::Torus, torus->Position(), torus->MajorRadius(), torus->MinorRadius());
  } else if (const auto* extrusion = exactly<Geom_SurfaceOfLinearExtrusion>(surface)) {
    out.add(SurfaceType::Extrusion, extrusion->Direction());
    flatten_curve<Space3>(out, *extrusion->BasisCurve());
  } else if (const auto* revolution = exactly<Geom_SurfaceOfRevolution>(surface)) {
    out.add(SurfaceType::Revolution, revolution->Axis());
    flatten_curve<Space3>(out, *revolution->BasisCurve());
  } else if (const auto* bezier = exactly<Geom_BezierSurface>(surface)) {
    out.add(SurfaceType::Bezier, bezier->IsURational(), bezier->IsVRational(), bezier->UDegree(), bezier->VDegree());
    flatten_net(out, *bezier);
  } else if (const auto* trimmed = exactly<Geom_RectangularTrimmedSurface>(surface)) {
    double u_first = 0, u_last = 0, v_first = 0, v_last = 0;
    trimmed->Bounds(u_first, u_last, v_first, v_last);
    out.add(SurfaceType::Trimmed, u_first, u_last, v_first, v_last);
    flatten_surface(out, *trimmed->BasisSurface());
  } else if (const auto* offset = exactly<Geom_OffsetSurface>(surface)) {
    out.add(SurfaceType::Offset, offset->Offset());
    flatten_surface(out, *offset->BasisSurface());
  } else {
    refuse_class(surface);
  }
}

inline void flatten_polygon2d(Block& out, const Poly_Polygon2D& polygon) {
  const bool has_parameters = false;
  out.add(polygon.NbNodes(), has_parameters, polygon.Deflection());
  for (const gp_Pnt2d& node : polygon.Nodes()) out.add(node);
}

inline void flatten_polygon3d(Block& out, const Poly_Polygon3D& polygon) {
  out.add(polygon.NbNodes(), polygon.HasParameters(), polygon.Deflection());
  for (const gp_Pnt& node : polygon.Nodes()) out.add(node);
  if (!polygon.HasParameters()) return;
  for (const double parameter : polygon.Parameters()) out.add(parameter);
}

inline void flatten_polygon_on_triangulation(Block& out, const Poly_PolygonOnTriangulation& polygon) {
  const int count = polygon.NbNodes();
  out.add(count);
  for (int index = 1; index <= count; ++index) out.add(polygon.Node(index));
  out.add(polygon.HasParameters(), polygon.Deflection());
  for (int index = 1; polygon.HasParameters() && index <= count; ++index) out.add(polygon.Parameter(index));
}

inline void flatten_triangulation(Block& out, const Poly_Triangulation& mesh) {
  const int nodes = mesh.NbNodes();
  out.add(nodes, mesh.NbTriangles(), mesh.HasUVNodes(), mesh.HasNormals(), mesh.Deflection());
  for (int index = 1; index <= nodes; ++index) out.add(mesh.Node(index));
  for (int index = 1; mesh.HasUVNodes() && index <= nodes; ++index) out.add(mesh.UVNode(index));
  for (int index = 1; index <= mesh.NbTriangles(); ++index) {
    const Poly_Triangle& triangle = mesh.Triangle(index);
    out.add(triangle(1), triangle(2), triangle(3));
  }
  for (int index = 1; mesh.HasNormals() && index <= nodes; ++index) {
    NCollection_Vec3<float> normal;
    mesh.Normal(index, normal);
    out.add(double{normal.x()}, double{normal.y()}, double{normal.z()});
  }
}

}  // namespace ode::detail

#endif
