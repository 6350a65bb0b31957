// Makes an OCCT shape of tables; see ode_occt_tables.hpp.
//
// First all curves, surfaces and meshes are made, and then all payloads with no children, each block as a job of its
// own. OCCT's builder changes the flags of the child that it adds, so one thread then joins the payloads. A flag may
// forbid adding to a payload, so the flags come last.

#ifndef ODE_OCCT_BUILD_HPP
#define ODE_OCCT_BUILD_HPP

#include <BRep_Builder.hxx>
#include <BRep_Curve3D.hxx>
#include <BRep_CurveOn2Surfaces.hxx>
#include <BRep_CurveOnClosedSurface.hxx>
#include <BRep_CurveOnSurface.hxx>
#include <BRep_PointOnCurve.hxx>
#include <BRep_PointOnCurveOnSurface.hxx>
#include <BRep_PointOnSurface.hxx>
#include <BRep_Polygon3D.hxx>
#include <BRep_PolygonOnClosedSurface.hxx>
#include <BRep_PolygonOnClosedTriangulation.hxx>
#include <BRep_PolygonOnSurface.hxx>
#include <BRep_PolygonOnTriangulation.hxx>
#include <BRep_TEdge.hxx>
#include <BRep_TFace.hxx>
#include <BRep_TVertex.hxx>
#include <TopoDS_TCompSolid.hxx>
#include <TopoDS_TCompound.hxx>
#include <TopoDS_TShell.hxx>
#include <TopoDS_TSolid.hxx>
#include <TopoDS_TWire.hxx>
#include <array>
#include <gp_Trsf.hxx>

#include "ode_occt_build_geometry.hpp"

namespace ode::detail {

class ShapeBuilder {
 public:
  // The blocks must be as the library has made them.
  static Objects build(const OdeBlock* blocks, std::size_t count) {
    return std::move(ShapeBuilder(blocks, count).made_);
  }

 private:
  // With fewer numbers, starting threads takes longer than the work.
  static constexpr std::size_t PARALLEL_NUMBERS = 1 << 15;

  struct Job {
    const OdeBlock* block;
    // The number of its first record.
    std::size_t first;
  };

  // What is left to do for a payload.
  struct Rest {
    int flags;
    Cursor children;
  };

  ShapeBuilder(const OdeBlock* blocks, std::size_t count) {
    std::vector<Job> geometry, shapes;
    std::array<std::size_t, ODE_TABLE_ROOTS + 1> sizes;
    sizes.fill(1);
    std::size_t numbers = 0;
    for (const OdeBlock* block = blocks; block != blocks + count; ++block) {
      if (block->table == ODE_TABLE_LOCATIONS) {
        add_locations(*block);
      } else if (block->table != ODE_TABLE_ROOTS) {
        (block->table == ODE_TABLE_SHAPES ? shapes : geometry).push_back({block, sizes.at(block->table)});
      }
      sizes.at(block->table) += block->count;
      numbers += block->integer_count + block->real_count;
    }
    made_.curves2d.resize(sizes[ODE_TABLE_CURVES_2D]);
    made_.curves.resize(sizes[ODE_TABLE_CURVES]);
    made_.surfaces.resize(sizes[ODE_TABLE_SURFACES]);
    made_.polygons2d.resize(sizes[ODE_TABLE_POLYGONS_2D]);
    made_.polygons3d.resize(sizes[ODE_TABLE_POLYGONS_3D]);
    made_.polygons_on_triangulations.resize(sizes[ODE_TABLE_POLYGONS_ON_TRIANGULATIONS]);
    made_.triangulations.resize(sizes[ODE_TABLE_TRIANGULATIONS]);
    made_.shapes.resize(sizes[ODE_TABLE_SHAPES]);

    const bool in_parallel = numbers >= PARALLEL_NUMBERS;
    run_jobs(geometry.size(), in_parallel, [&](std::size_t index) { make_geometry(geometry[index]); });
    std::vector<std::vector<Rest>> rests(shapes.size());
    run_jobs(shapes.size(), in_parallel, [&](std::size_t index) { rests[index] = make_payloads(shapes[index]); });
    join(rests);
    for (const OdeBlock* block = blocks; block != blocks + count; ++block) {
      Cursor in(*block);
      if (block->table == ODE_TABLE_ROOTS && block->count > 0) made_.root = use(in);
    }
  }

  void add_locations(const OdeBlock& block) {
    Cursor in(block);
    for (std::size_t record = 0; record < block.count; ++record) {
      if (static_cast<LocationType>(in.integer()) == LocationType::Datum) {
        double m[12];
        for (double& value : m) value = in.real();
        gp_Trsf transform;
        transform.SetValues(m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11]);
        made_.locations.emplace_back(transform);
        continue;
      }
      TopLoc_Location product;
      for (int factors = in.integer(); factors > 0; --factors) {
        const TopLoc_Location& datum = location(in);
        product = product * datum.Powered(in.integer());
      }
      made_.locations.push_back(product);
    }
  }

  void make_geometry(const Job& job) {
    Cursor in(*job.block);
    const auto fill = [&](auto& table, auto make) {
      for (std::size_t record = 0; record < job.block->count; ++record) table[job.first + record] = make(in);
    };
    switch (job.block->table) {
      case ODE_TABLE_CURVES_2D:
        return fill(made_.curves2d, build_curve<Space2>);
      case ODE_TABLE_CURVES:
        return fill(made_.curves, build_curve<Space3>);
      case ODE_TABLE_SURFACES:
        return fill(made_.surfaces, build_surface);
      case ODE_TABLE_POLYGONS_2D:
        return fill(made_.polygons2d, build_polygon2d);
      case ODE_TABLE_POLYGONS_3D:
        return fill(made_.polygons3d, build_polygon3d);
      case ODE_TABLE_POLYGONS_ON_TRIANGULATIONS:
        return fill(made_.polygons_on_triangulations, build_polygon_on_triangulation);
      case ODE_TABLE_TRIANGULATIONS:
        return fill(made_.triangulations, build_triangulation);
    }
  }

  std::vector<Rest> make_payloads(const Job& job) {
    constexpr int INTEGERS_OF_A_USE = 3;
    Cursor in(*job.block);
    std::vector<Rest> rests;
    rests.reserve(job.block->count);
    for (std::size_t record = 0; record < job.block->count; ++record) {
      const auto kind = static_cast<TopAbs_ShapeEnum>(in.integer());
      const int flags = in.integer();
      TopoDS_Shape& shape = made_.shapes[job.first + record];
      shape.TShape(payload(kind, in));
      shape.Orientation(TopAbs_FORWARD);
      rests.push_back({flags, in});
      for (int left = INTEGERS_OF_A_USE * in.integer(); left > 0; --left) in.integer();
    }
    return rests;
  }

  void join(const std::vector<std::vector<Rest>>& rests) {
    const BRep_Builder builder;
    auto shape = made_.shapes.begin();
    for (const std::vector<Rest>& of_block : rests) {
      for (Rest rest : of_block) {
        ++shape;
        for (int left = rest.children.integer(); left > 0; --left) builder.Add(*shape, use(rest.children));
      }
    }
    shape = made_.shapes.begin();
    for (const std::vector<Rest>& of_block : rests) {
      for (const Rest& rest : of_block) set_flags(*(++shape)->TShape(), rest.flags);
    }
  }

  static void set_flags(TopoDS_TShape& payload, int flags) {
    payload.Free(flags & BIT_FREE);
    payload.Modified(flags & BIT_MODIFIED);
    payload.Checked(flags & BIT_CHECKED);
    payload.Orientable(flags & BIT_ORIENTABLE);
    payload.Closed(flags & BIT_CLOSED);
    payload.Infinite(flags & BIT_UNBOUNDED);
    payload.Convex(flags & BIT_CONVEX);
    payload.Locked(flags & BIT_LOCKED);
  }

  // A location may mirror or scale, as it may in a file.
  TopoDS_Shape use(Cursor& in) const {
    TopoDS_Shape shape = made_.shapes[in.integer()];
    const bool refuses_scaling = false;
    if (const int number = in.integer()) shape.Location(made_.locations[number], refuses_scaling);
    shape.Orientation(static_cast<TopAbs_Orientation>(in.integer()));
    return shape;
  }

  const TopLoc_Location& location(Cursor& in) const { return made_.locations[in.integer()]; }
  const Handle(Geom_Curve)& curve(Cursor& in) const { return made_.curves[in.integer()]; }
  const Handle(Geom2d_Curve)& curve2d(Cursor& in) const { return made_.curves2d[in.integer()]; }
  const Handle(Geom_Surface)& surface(Cursor& in) const { return made_.surfaces[in.integer()]; }
  const Handle(Poly_Triangulation)& mesh(Cursor& in) const { return made_.triangulations[in.integer()]; }

  Handle(TopoDS_TShape) payload(TopAbs_ShapeEnum kind, Cursor& in) const {
    switch (kind) {
      case TopAbs_VERTEX:
        return vertex(in);
      case TopAbs_EDGE:
        return edge(in);
      case TopAbs_WIRE:
        return new TopoDS_TWire;
      case TopAbs_FACE:
        return face(in);
      case TopAbs_SHELL:
        return new TopoDS_TShell;
      case TopAbs_SOLID:
        return new TopoDS_TSolid;
      case TopAbs_COMPSOLID:
        return new TopoDS_TCompSolid;
      default:
        return new TopoDS_TCompound;
    }
  }

  Handle(BRep_TVertex) vertex(Cursor& in) const {
    Handle(BRep_TVertex) made = new BRep_TVertex;
    made->Tolerance(in.real());
    made->Pnt(in.next<gp_Pnt>());
    for (int left = in.integer(); left > 0; --left) made->ChangePoints().Append(vertex_representation(in));
    return made;
  }

  Handle(BRep_PointRepresentation) vertex_representation(Cursor& in) const {
    switch (static_cast<VertexType>(in.integer())) {
      case VertexType::OnCurve:
        return new BRep_PointOnCurve{in.real(), curve(in), location(in)};
      case VertexType::OnCurveOnSurface:
        return new BRep_PointOnCurveOnSurface{in.real(), curve2d(in), surface(in), location(in)};
      case VertexType::OnSurface:
        return new BRep_PointOnSurface{in.real(), in.real(), surface(in), location(in)};
    }
    unknown_record("vertex");
  }

  Handle(BRep_TEdge) edge(Cursor& in) const {
    Handle(BRep_TEdge) made = new BRep_TEdge;
    made->Tolerance(in.real());
    made->SameParameter(in.flag());
    made->SameRange(in.flag());
    made->Degenerated(in.flag());
    bool has_curve = false;
    for (int left = in.integer(); left > 0; --left) {
      const auto type = static_cast<EdgeType>(in.integer());
      has_curve |= type == EdgeType::Curve;
      made->ChangeCurves().Append(edge_representation(type, in));
    }
    // OCCT's check wants a degenerate edge to have an entry for a curve in space, with no curve in it.
    if (made->Degenerated() && !has_curve) {
      made->ChangeCurves().Prepend(Handle(BRep_CurveRepresentation)(new BRep_Curve3D({}, {})));
    }
    return made;
  }

  static Handle(BRep_CurveRepresentation) bounded(const Handle(BRep_GCurve)& representation, Cursor& in) {
    const double first = in.real(), last = in.real();
    representation->SetRange(first, last);
    return representation.get();
  }

  Handle(BRep_CurveRepresentation) edge_representation(EdgeType type, Cursor& in) const {
    const auto on_mesh = [&] { return made_.polygons_on_triangulations[in.integer()]; };
    const auto on_surface = [&] { return made_.polygons2d[in.integer()]; };
    switch (type) {
      case EdgeType::Curve:
        return bounded(new BRep_Curve3D{curve(in), location(in)}, in);
      case EdgeType::CurveOnSurface:
        return bounded(new BRep_CurveOnSurface{curve2d(in), surface(in), location(in)}, in);
      case EdgeType::Seam: {
        const auto continuity = static_cast<GeomAbs_Shape>(in.integer());
        return bounded(new BRep_CurveOnClosedSurface{curve2d(in), curve2d(in), surface(in), location(in), continuity},
                       in);
      }
      case EdgeType::Continuity: {
        const auto continuity = static_cast<GeomAbs_Shape>(in.integer());
        const auto& first = surface(in);
        const auto& first_location = location(in);
        return new BRep_CurveOn2Surfaces{first, surface(in), first_location, location(in), continuity};
      }
      case EdgeType::Polygon:
        return new BRep_Polygon3D{made_.polygons3d[in.integer()], location(in)};
      case EdgeType::PolygonOnTriangulation:
        return new BRep_PolygonOnTriangulation{on_mesh(), mesh(in), location(in)};
      case EdgeType::SeamOnTriangulation:
        return new BRep_PolygonOnClosedTriangulation{on_mesh(), on_mesh(), mesh(in), location(in)};
      case EdgeType::PolygonOnSurface:
        return new BRep_PolygonOnSurface{on_surface(), surface(in), location(in)};
      case EdgeType::SeamOnSurface:
        return new BRep_PolygonOnClosedSurface{on_surface(), on_surface(), surface(in), location(in)};
    }
    unknown_record("edge");
  }

  Handle(BRep_TFace) face(Cursor& in) const {
    Handle(BRep_TFace) made = new BRep_TFace;
    made->Tolerance(in.real());
    made->NaturalRestriction(in.flag());
    made->Surface(surface(in));
    made->Location(location(in));
    if (const auto& triangulation = mesh(in); !triangulation.IsNull()) made->Triangulation(triangulation);
    return made;
  }

  Objects made_;
};

}  // namespace ode::detail

#endif
