// Curves and surfaces for C++. Include ode.hpp. A null frame is that of the world, and ode.h has the details of each
// kind.

#ifndef ODE_GEOMETRY_HPP
#define ODE_GEOMETRY_HPP

#include "ode_handles.hpp"

namespace ode {

using Points = std::vector<OdeVec3>;
using Weights = std::vector<double>;

// One direction of a B-spline.
struct Knots {
  uint32_t degree;
  std::vector<OdeKnot> knots;
  bool is_periodic = false;
};

struct Curve : Owner<OdeCurve, ode_curve_free> {
  using Owner::Owner;

  static Curve line(OdeVec3 origin, OdeVec3 direction) { return make(ode_curve_new_line, origin, direction); }
  static Curve circle(double radius, const OdeFrame* frame = nullptr) {
    return make(ode_curve_new_circle, frame, radius);
  }
  static Curve arc(OdeVec3 start, OdeVec3 through, OdeVec3 end) { return make(ode_curve_new_arc, start, through, end); }
  static Curve ellipse(double major_radius, double minor_radius, const OdeFrame* frame = nullptr) {
    return make(ode_curve_new_ellipse, frame, major_radius, minor_radius);
  }
  static Curve parabola(double focal_length, const OdeFrame* frame = nullptr) {
    return make(ode_curve_new_parabola, frame, focal_length);
  }
  static Curve hyperbola(double major_radius, double minor_radius, const OdeFrame* frame = nullptr) {
    return make(ode_curve_new_hyperbola, frame, major_radius, minor_radius);
  }
  static Curve bezier(const Points& poles, const Weights& weights = {}) {
    return make(ode_curve_new_bezier, poles.data(), poles.size(), weights.data(), weights.size());
  }
  static Curve bspline(const Knots& basis, const Points& poles, const Weights& weights = {}) {
    return make(ode_curve_new_bspline, basis.degree, basis.is_periodic, basis.knots.data(), basis.knots.size(),
                poles.data(), poles.size(), weights.data(), weights.size());
  }
  Curve trimmed(OdeRange range) const { return make(ode_curve_new_trimmed, handle(), range); }
  Curve offset(double distance, OdeVec3 axis) const { return make(ode_curve_new_offset, handle(), distance, axis); }

  OdeCurveKind kind() const {
    OdeCurveKind kind = 0;
    call(ode_curve_kind, &kind, nullptr);
    return kind;
  }
  OdeRange domain() const { return get<OdeRange>(ode_curve_domain); }
  OdeVec3 point(double parameter, OdeVec3* derivative = nullptr) const {
    OdeVec3 point{};
    call(ode_curve_evaluate, parameter, &point, derivative, nullptr);
    return point;
  }

 private:
  template <typename Function, typename... Arguments>
  static Curve make(Function function, Arguments... arguments) {
    return Curve(ode::get<OdeCurve*>(function, arguments...));
  }
};

struct Surface : Owner<OdeSurface, ode_surface_free> {
  using Owner::Owner;

  static Surface plane(const OdeFrame* frame = nullptr) { return make(ode_surface_new_plane, frame); }
  static Surface cylinder(double radius, const OdeFrame* frame = nullptr) {
    return make(ode_surface_new_cylinder, frame, radius);
  }
  static Surface cone(double radius, double half_angle, const OdeFrame* frame = nullptr) {
    return make(ode_surface_new_cone, frame, radius, half_angle);
  }
  static Surface sphere(double radius, const OdeFrame* frame = nullptr) {
    return make(ode_surface_new_sphere, frame, radius);
  }
  static Surface torus(double major_radius, double minor_radius, const OdeFrame* frame = nullptr) {
    return make(ode_surface_new_torus, frame, major_radius, minor_radius);
  }
  static Surface extrusion(const Curve& curve, OdeVec3 direction) {
    return make(ode_surface_new_extrusion, curve.handle(), direction);
  }
  static Surface revolution(const Curve& curve, OdeVec3 origin, OdeVec3 axis) {
    return make(ode_surface_new_revolution, curve.handle(), origin, axis);
  }
  static Surface bezier(uint32_t u_degree, uint32_t v_degree, const Points& poles, const Weights& weights = {}) {
    return make(ode_surface_new_bezier, u_degree, v_degree, poles.data(), poles.size(), weights.data(), weights.size());
  }
  static Surface bspline(const Knots& u, const Knots& v, const Points& poles, const Weights& weights = {}) {
    return make(ode_surface_new_bspline, u.degree, u.is_periodic, u.knots.data(), u.knots.size(), v.degree,
                v.is_periodic, v.knots.data(), v.knots.size(), poles.data(), poles.size(), weights.data(),
                weights.size());
  }
  Surface trimmed(OdeRange u, OdeRange v) const { return make(ode_surface_new_trimmed, handle(), u, v); }
  Surface offset(double distance) const { return make(ode_surface_new_offset, handle(), distance); }

  OdeSurfaceKind kind() const { return get<OdeSurfaceKind>(ode_surface_kind); }
  OdeVec3 point(double u, double v, OdeVec3* by_u = nullptr, OdeVec3* by_v = nullptr) const {
    OdeVec3 point{};
    call(ode_surface_evaluate, u, v, &point, by_u, by_v);
    return point;
  }

 private:
  template <typename Function, typename... Arguments>
  static Surface make(Function function, Arguments... arguments) {
    return Surface(ode::get<OdeSurface*>(function, arguments...));
  }
};

}  // namespace ode

#endif
