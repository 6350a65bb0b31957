// What ode_occt_build.hpp and ode_occt_flatten.hpp share. Together they are the passage between OCCT's shapes and the
// tables of ode.h, whose records docs/tables.md describes. They use the types of ode.h and call none of its functions.
// Nothing in the namespace `detail` is promised.

#ifndef ODE_OCCT_TABLES_HPP
#define ODE_OCCT_TABLES_HPP

#include <BRep_Builder.hxx>
#include <Geom2d_Curve.hxx>
#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <OSD_Parallel.hxx>
#include <OSD_Thread.hxx>
#include <Poly_Polygon2D.hxx>
#include <Poly_Polygon3D.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <Standard_Failure.hxx>
#include <Standard_Version.hxx>
#include <TopLoc_Location.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Shape.hxx>
#include <TopoDS_TShape.hxx>
#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <string>
#include <utility>
#include <vector>

#include "ode.h"

namespace ode::detail {

enum class CurveType { Line = 1, Circle, Ellipse, Parabola, Hyperbola, Bezier, BSpline, Trimmed, Offset };
enum class SurfaceType {
  Plane = 1,
  Cylinder,
  Cone,
  Sphere,
  Torus,
  Extrusion,
  Revolution,
  Bezier,
  BSpline,
  Trimmed,
  Offset
};
enum class LocationType { Datum = 1, Product };
enum class VertexType { OnCurve = 1, OnCurveOnSurface, OnSurface };
enum class EdgeType {
  Curve = 1,
  CurveOnSurface,
  Seam,
  Continuity,
  Polygon,
  PolygonOnTriangulation,
  SeamOnTriangulation,
  PolygonOnSurface,
  SeamOnSurface
};

// The bits of a payload's flags.
enum Flag {
  BIT_FREE = 1,
  BIT_MODIFIED = 2,
  BIT_CHECKED = 4,
  BIT_ORIENTABLE = 8,
  BIT_CLOSED = 16,
  BIT_UNBOUNDED = 32,
  BIT_CONVEX = 64,
  BIT_LOCKED = 128
};

// What the records of tables stand for. The index is the number of the record, and index 0 has the identity or null.
struct Objects {
  std::vector<TopLoc_Location> locations{1};
  std::vector<Handle(Geom2d_Curve)> curves2d{1};
  std::vector<Handle(Geom_Curve)> curves{1};
  std::vector<Handle(Geom_Surface)> surfaces{1};
  std::vector<Handle(Poly_Polygon2D)> polygons2d{1};
  std::vector<Handle(Poly_Polygon3D)> polygons3d{1};
  std::vector<Handle(Poly_PolygonOnTriangulation)> polygons_on_triangulations{1};
  std::vector<Handle(Poly_Triangulation)> triangulations{1};
  // Each payload, in place and forward.
  std::vector<TopoDS_Shape> shapes{1};
  // A null shape if there is no root.
  TopoDS_Shape root;
};

inline TopoDS_Compound compound(const std::vector<TopoDS_Shape>& shapes) {
  const BRep_Builder builder;
  TopoDS_Compound whole;
  builder.MakeCompound(whole);
  for (const TopoDS_Shape& shape : shapes) {
    // Adding freezes a shape, and its owner may still want to add to it.
    const bool was_free = shape.Free();
    builder.Add(whole, shape);
    shape.TShape()->Free(was_free);
  }
  return whole;
}

// The children as the payload holds them, which is the order of the graph's.
inline std::vector<TopoDS_Shape> children(const TopoDS_Shape& shape) {
  std::vector<TopoDS_Shape> all;
  for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next()) all.push_back(child.Value());
  return all;
}

// Calls `job` with each index below `count`. The exception of the first job that throws reaches the caller as it is.
//
// The threads last for this one call. Those of OCCT's pools would be missing in a child that is forked afterwards.
template <typename Job>
void run_jobs(std::size_t count, bool in_parallel, const Job& job) {
  // Making and reading shapes is bound by memory, and gains little from more.
  constexpr std::size_t MOST_THREADS = 8;
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next{0};
  auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        job(index);
      } catch (...) {
        failures[index] = std::current_exception();
      }
    }
  };
  const std::size_t cores = in_parallel ? OSD_Parallel::NbLogicalProcessors() : 1;
  std::vector<OSD_Thread> helpers(std::clamp<std::size_t>((std::min)(cores, count), 1, MOST_THREADS) - 1);
  for (OSD_Thread& helper : helpers) {
    helper.SetFunction([](void* shared) -> void* {
      (*static_cast<decltype(work)*>(shared))();
      return nullptr;
    });
    helper.Run(&work);
  }
  work();
  for (OSD_Thread& helper : helpers) helper.Wait();
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

// The class and the message of one of OCCT's exceptions.
inline std::string describe(const Standard_Failure& failure) {
#if OCC_VERSION_MAJOR >= 8
  const std::string type = failure.ExceptionType(), cause = failure.what();
#else
  const std::string type = failure.DynamicType()->Name(), cause = failure.GetMessageString();
#endif
  return "OCCT raised " + type + (cause.empty() ? "" : ": ") + cause;
}

// The numbers of objects, by their addresses. It has open addressing, as the nodes of a standard map cost more than all
// the rest of a walk over a shape.
class AddressMap {
 public:
  // 0 if the address has no number.
  int find(const void* address) const { return slots_[slot_of(address)].number; }

  // The address must have no number yet.
  void insert(const void* address, int number) {
    if (2 * ++size_ > slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(GROWTH * slots_.size()))) {
        if (slot.address) slots_[slot_of(slot.address)] = slot;
      }
    }
    slots_[slot_of(address)] = {address, number};
  }

 private:
  struct Slot {
    const void* address = nullptr;
    int number = 0;
  };

  // Both are powers of two. Growing touches every slot, so it is done seldom.
  static constexpr std::size_t FIRST_SIZE = 64, GROWTH = 4;

  std::size_t slot_of(const void* address) const {
    constexpr std::uint64_t GOLDEN_RATIO = 0x9e3779b97f4a7c15;
    const std::size_t mask = slots_.size() - 1;
    std::size_t index = (std::uint64_t{reinterpret_cast<std::uintptr_t>(address)} * GOLDEN_RATIO >> 32) & mask;
    while (slots_[index].address && slots_[index].address != address) index = (index + 1) & mask;
    return index;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(FIRST_SIZE);
  std::size_t size_ = 0;
};

}  // namespace ode::detail

#endif
