// OCCT's classes of curves and surfaces, for the passage; see ode_occt_tables.hpp.

#ifndef ODE_OCCT_GEOMETRY_HPP
#define ODE_OCCT_GEOMETRY_HPP

#include <Geom2d_BSplineCurve.hxx>
#include <Geom2d_BezierCurve.hxx>
#include <Geom2d_Circle.hxx>
#include <Geom2d_Ellipse.hxx>
#include <Geom2d_Hyperbola.hxx>
#include <Geom2d_Line.hxx>
#include <Geom2d_OffsetCurve.hxx>
#include <Geom2d_Parabola.hxx>
#include <Geom2d_TrimmedCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_Circle.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Hyperbola.hxx>
#include <Geom_Line.hxx>
#include <Geom_OffsetCurve.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_Parabola.hxx>
#include <Geom_Plane.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <gp_Ax22d.hxx>

namespace ode::detail {

// The classes of each space under common names, so that curves are handled once for both.
struct Space2 {
  static constexpr bool IS_3D = false;
  using Point = gp_Pnt2d;
  using Direction = gp_Dir2d;
  using Frame = gp_Ax22d;
  using Curve = Geom2d_Curve;
  using Line = Geom2d_Line;
  using Circle = Geom2d_Circle;
  using Ellipse = Geom2d_Ellipse;
  using Parabola = Geom2d_Parabola;
  using Hyperbola = Geom2d_Hyperbola;
  using Bezier = Geom2d_BezierCurve;
  using BSpline = Geom2d_BSplineCurve;
  using Trimmed = Geom2d_TrimmedCurve;
  using Offset = Geom2d_OffsetCurve;
};

struct Space3 {
  static constexpr bool IS_3D = true;
  using Point = gp_Pnt;
  using Direction = gp_Dir;
  using Frame = gp_Ax2;
  using Curve = Geom_Curve;
  using Line = Geom_Line;
  using Circle = Geom_Circle;
  using Ellipse = Geom_Ellipse;
  using Parabola = Geom_Parabola;
  using Hyperbola = Geom_Hyperbola;
  using Bezier = Geom_BezierCurve;
  using BSpline = Geom_BSplineCurve;
  using Trimmed = Geom_TrimmedCurve;
  using Offset = Geom_OffsetCurve;
};

}  // namespace ode::detail

#endif
