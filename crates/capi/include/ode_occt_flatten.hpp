// Makes tables of an OCCT shape; see ode_occt_tables.hpp.
//
// One thread walks the shape, children first, writes the record of each payload and numbers the geometry that it meets.
// The records of that geometry are then written in parallel. The shape is only read, and must live until `take`.

#ifndef ODE_OCCT_FLATTEN_HPP
#define ODE_OCCT_FLATTEN_HPP

#include <BRep_CurveRepresentation.hxx>
#include <BRep_GCurve.hxx>
#include <BRep_PointRepresentation.hxx>
#include <BRep_TEdge.hxx>
#include <BRep_TFace.hxx>
#include <BRep_TVertex.hxx>
#include <TopLoc_Datum3D.hxx>
#include <TopoDS_Iterator.hxx>
#include <algorithm>
#include <deque>
#include <functional>
#include <gp_Trsf.hxx>

#include "ode_occt_flatten_geometry.hpp"

namespace ode::detail {

// Numbers the objects of one table.
template <typename Object>
class Numbering {
 public:
  // `known` have their numbers already, and get no records.
  void assume(const std::vector<Handle(Object)>& known) {
    for (std::size_t number = 1; number < known.size(); ++number) numbers_.insert(known[number].get(), ++count_);
  }

  // The numbers of `known` are taken, and any of them that is met gets a new record.
  void skip(const std::vector<Handle(Object)>& known) { count_ = static_cast<int>(known.size()) - 1; }

  // `object` must be the handle that the shape holds, and no copy: one that has no other owner needs no looking up.
  int intern(const Handle(Object)& object) {
    if (object.IsNull()) return 0;
    if (object->GetRefCount() > 1) {
      if (const int number = numbers_.find(object.get())) return number;
      numbers_.insert(object.get(), count_ + 1);
    }
    unwritten_.push_back(object.get());
    return ++count_;
  }

  std::vector<const Object*> take_unwritten() { return std::exchange(unwritten_, {}); }

 private:
  AddressMap numbers_;
  int count_ = 0;
  std::vector<const Object*> unwritten_;
};

class Flattener {
 public:
  Flattener() = default;

  // Goes on from the tables that `known` was made of, and refers to their geometry and their datums by number.
  explicit Flattener(const Objects& known)
      : location_count_(static_cast<int>(known.locations.size()) - 1),
        shape_count_(static_cast<int>(known.shapes.size()) - 1) {
    for (int number = 1; number <= location_count_; ++number) {
      const TopLoc_Location& place = known.locations[number];
      if (is_datum(place) && !locations_.find(place.FirstDatum().get()))
        locations_.insert(place.FirstDatum().get(), number);
    }
    // Some of OCCT's algorithms shift a 2D curve in place.
    curves2d_.skip(known.curves2d);
    curves_.assume(known.curves);
    surfaces_.assume(known.surfaces);
    polygons2d_.assume(known.polygons2d);
    polygons3d_.assume(known.polygons3d);
    on_meshes_.assume(known.polygons_on_triangulations);
    meshes_.assume(known.triangulations);
  }

  // Says that a payload has a record already, and so has all that it holds.
  void assume(const TopoDS_Shape& shape, int number) { shapes_.insert(shape.TShape().get(), number); }

  // The number of a payload that was added or assumed, or else 0.
  int number_of(const TopoDS_Shape& shape) const { return shapes_.find(shape.TShape().get()); }

  // Adds a shape with all that it holds.
  void add_root(const TopoDS_Shape& root) {
    if (root.IsNull()) return;
    const Use use{number_of(root) ? number_of(root) : walk(root), intern(root.Location()), root.Orientation()};
    record(roots_, ODE_TABLE_ROOTS).add(use.shape, use.location, use.orientation);
  }

  // Adds a record with the data of a payload and no children, which does not stand for that payload. Returns its
  // number.
  int add_data(const TopoDS_Shape& shape) { return add_payload(*shape.TShape(), nullptr, nullptr); }

  // The records that were added since the last call.
  std::vector<Block> take() {
    std::vector<Block> blocks;
    std::vector<std::function<void(Block&)>> writers;
    const auto plan = [&](OdeTable table, const auto& objects, std::size_t step, auto flatten) {
      for (std::size_t start = 0; start < objects.size(); start += step) {
        blocks.push_back({table, std::min(step, objects.size() - start)});
        writers.push_back([&objects, start, flatten](Block& out) {
          for (std::size_t index = start; index < start + out.count; ++index) flatten(out, *objects[index]);
        });
      }
    };
    const auto curves2d = curves2d_.take_unwritten();
    const auto curves = curves_.take_unwritten();
    const auto surfaces = surfaces_.take_unwritten();
    const auto polygons2d = polygons2d_.take_unwritten();
    const auto polygons3d = polygons3d_.take_unwritten();
    const auto on_meshes = on_meshes_.take_unwritten();
    const auto meshes = meshes_.take_unwritten();
    plan(ODE_TABLE_CURVES_2D, curves2d, BLOCK_RECORDS, flatten_curve<Space2>);
    plan(ODE_TABLE_CURVES, curves, BLOCK_RECORDS, flatten_curve<Space3>);
    plan(ODE_TABLE_SURFACES, surfaces, BLOCK_RECORDS, flatten_surface);
    plan(ODE_TABLE_POLYGONS_2D, polygons2d, BLOCK_RECORDS, flatten_polygon2d);
    plan(ODE_TABLE_POLYGONS_3D, polygons3d, BLOCK_RECORDS, flatten_polygon3d);
    plan(ODE_TABLE_POLYGONS_ON_TRIANGULATIONS, on_meshes, BLOCK_RECORDS, flatten_polygon_on_triangulation);
    plan(ODE_TABLE_TRIANGULATIONS, meshes, BLOCK_TRIANGULATIONS, flatten_triangulation);
    run_jobs(blocks.size(), blocks.size() >= PARALLEL_BLOCKS,
             [&](std::size_t index) { writers[index](blocks[index]); });
    for (std::vector<Block>* written : {&location_blocks_, &shape_blocks_, &roots_}) {
      for (Block& block : std::exchange(*written, {})) blocks.push_back(std::move(block));
    }
    return blocks;
  }

 private:
  // Enough records that handing a block to a thread costs little beside them. A triangulation is far larger than
  // others.
  static constexpr std::size_t BLOCK_RECORDS = 512, BLOCK_TRIANGULATIONS = 32;
  // With fewer, starting threads takes longer than the work.
  static constexpr std::size_t PARALLEL_BLOCKS = 16;

  struct Use {
    int shape;
    int location;
    TopAbs_Orientation orientation;
  };

  // A payload on the way down from the root.
  struct Step {
    Step(const TopoDS_Shape& shape, std::size_t first_use)
        : payload(shape.TShape().get()), children(shape, false, false), first_use(first_use) {}

    const TopoDS_TShape* payload;
    TopoDS_Iterator children;
    std::size_t first_use;
  };

  // The block that the next record of a table goes to.
  static Block& record(std::vector<Block>& blocks, OdeTable table) {
    if (blocks.empty() || blocks.back().count == BLOCK_RECORDS) blocks.push_back({table});
    ++blocks.back().count;
    return blocks.back();
  }

  // Returns the number of the root's payload. It does not recurse, so any depth will do.
  int walk(const TopoDS_Shape& root) {
    std::deque<Step> path;
    std::vector<Use> uses;
    path.emplace_back(root, 0);
    for (;;) {
      Step& step = path.back();
      int number = 0;
      if (!step.children.More()) {
        number = add_payload(*step.payload, uses.data() + step.first_use, uses.data() + uses.size());
        shapes_.insert(step.payload, number);
        uses.resize(step.first_use);
        path.pop_back();
        if (path.empty()) return number;
      } else {
        number = number_of(step.children.Value());
      }
      if (number == 0) {
        path.emplace_back(path.back().children.Value(), uses.size());
        continue;
      }
      TopoDS_Iterator& children = path.back().children;
      uses.push_back({number, intern(children.Value().Location()), children.Value().Orientation()});
      children.Next();
    }
  }

  static bool is_datum(const TopLoc_Location& place) {
    return !place.IsIdentity() && place.FirstPower() == 1 && place.NextLocation().IsIdentity();
  }

  int intern(const TopLoc_Datum3D& datum) {
    if (const int number = locations_.find(&datum)) return number;
    Block& out = record(location_blocks_, ODE_TABLE_LOCATIONS);
    out.add(LocationType::Datum);
    for (int row = 1; row <= 3; ++row) {
      for (int column = 1; column <= 4; ++column) out.add(datum.Transformation().Value(row, column));
    }
    locations_.insert(&datum, ++location_count_);
    return location_count_;
  }

  // A product is known by the address of its first link, which its copies share. Equal products may get two records.
  int intern(const TopLoc_Location& place) {
    if (place.IsIdentity()) return 0;
    if (is_datum(place)) return intern(*place.FirstDatum());
    const void* link = &place.FirstDatum();
    if (const int number = locations_.find(link)) return number;
    // It keeps the address from being used again.
    products_.push_back(place);
    std::vector<std::pair<int, int>> factors;
    for (const TopLoc_Location* rest = &place; !rest->IsIdentity(); rest = &rest->NextLocation()) {
      factors.emplace_back(intern(*rest->FirstDatum()), rest->FirstPower());
    }
    Block& out = record(location_blocks_, ODE_TABLE_LOCATIONS);
    out.add(LocationType::Product, factors.size());
    // OCCT's first factor is the rightmost.
    for (auto factor = factors.rbegin(); factor != factors.rend(); ++factor) out.add(factor->first, factor->second);
    locations_.insert(link, ++location_count_);
    return location_count_;
  }

  static int flags_of(const TopoDS_TShape& payload) {
    return payload.Free() * BIT_FREE | payload.Modified() * BIT_MODIFIED | payload.Checked() * BIT_CHECKED |
           payload.Orientable() * BIT_ORIENTABLE | payload.Closed() * BIT_CLOSED | payload.Infinite() * BIT_UNBOUNDED |
           payload.Convex() * BIT_CONVEX | payload.Locked() * BIT_LOCKED;
  }

  int add_payload(const TopoDS_TShape& payload, const Use* first, const Use* last) {
    Block& out = record(shape_blocks_, ODE_TABLE_SHAPES);
    const TopAbs_ShapeEnum kind = payload.ShapeType();
    out.add(kind, flags_of(payload));
    if (kind == TopAbs_VERTEX) add_vertex(out, static_cast<const BRep_TVertex&>(payload));
    if (kind == TopAbs_EDGE) add_edge(out, static_cast<const BRep_TEdge&>(payload));
    if (kind == TopAbs_FACE) add_face(out, static_cast<const BRep_TFace&>(payload));
    out.add(last - first);
    for (; first != last; ++first) out.add(first->shape, first->location, first->orientation);
    return ++shape_count_;
  }

  // Writes how many of `representations` there are, and then each of them. One with a null handle is left out.
  template <typename List>
  void add_representations(Block& out, const List& representations) {
    const std::size_t count_index = out.integers.size();
    out.add(0);
    for (const auto& representation : representations) {
      if (!add_representation(out, *representation)) continue;
      out.add(intern(last_location_of(*representation)));
      ++out.integers[count_index];
    }
  }

  static const TopLoc_Location& last_location_of(const BRep_PointRepresentation& point) { return point.Location(); }
  static const TopLoc_Location& last_location_of(const BRep_CurveRepresentation& curve) {
    return curve.IsRegularity() && !curve.IsCurveOnSurface() ? curve.Location2() : curve.Location();
  }

  void add_vertex(Block& out, const BRep_TVertex& vertex) {
    out.add(vertex.Tolerance(), vertex.Pnt());
    add_representations(out, vertex.Points());
  }

  // All of it but its last location.
  bool add_representation(Block& out, const BRep_PointRepresentation& point) {
    if (point.IsPointOnCurve()) {
      if (point.Curve().IsNull()) return false;
      out.add(VertexType::OnCurve, point.Parameter(), curves_.intern(point.Curve()));
      return true;
    }
    if (point.Surface().IsNull() || (point.IsPointOnCurveOnSurface() && point.PCurve().IsNull())) return false;
    if (point.IsPointOnCurveOnSurface()) {
      out.add(VertexType::OnCurveOnSurface, point.Parameter(), curves2d_.intern(point.PCurve()));
    } else {
      out.add(VertexType::OnSurface, point.Parameter(), point.Parameter2());
    }
    out.add(surfaces_.intern(point.Surface()));
    return true;
  }

  void add_edge(Block& out, const BRep_TEdge& edge) {
    out.add(edge.Tolerance(), edge.SameParameter(), edge.SameRange(), edge.Degenerated());
    add_representations(out, edge.Curves());
  }

  // All of it but its last location.
  bool add_representation(Block& out, const BRep_CurveRepresentation& curve) {
    if (curve.IsCurve3D()) {
      if (curve.Curve3D().IsNull()) return false;
      out.add(EdgeType::Curve, curves_.intern(curve.Curve3D()));
    } else if (curve.IsCurveOnSurface()) {
      const bool is_seam = curve.IsCurveOnClosedSurface();
      if (curve.Surface().IsNull() || curve.PCurve().IsNull() || (is_seam && curve.PCurve2().IsNull())) return false;
      if (is_seam) {
        out.add(EdgeType::Seam, curve.Continuity(), curves2d_.intern(curve.PCurve()));
        out.add(curves2d_.intern(curve.PCurve2()));
      } else {
        out.add(EdgeType::CurveOnSurface, curves2d_.intern(curve.PCurve()));
      }
      out.add(surfaces_.intern(curve.Surface()));
    } else if (curve.IsRegularity()) {
      if (curve.Surface().IsNull() || curve.Surface2().IsNull()) return false;
      out.add(EdgeType::Continuity, curve.Continuity(), surfaces_.intern(curve.Surface()), intern(curve.Location()));
      out.add(surfaces_.intern(curve.Surface2()));
      return true;
    } else {
      return add_polygon(out, curve);
    }
    const auto& bounded = static_cast<const BRep_GCurve&>(curve);
    out.add(bounded.First(), bounded.Last());
    return true;
  }

  bool add_polygon(Block& out, const BRep_CurveRepresentation& curve) {
    if (curve.IsPolygon3D()) {
      if (curve.Polygon3D().IsNull()) return false;
      out.add(EdgeType::Polygon, polygons3d_.intern(curve.Polygon3D()));
    } else if (curve.IsPolygonOnTriangulation()) {
      if (curve.PolygonOnTriangulation().IsNull() || curve.Triangulation().IsNull()) return false;
      const bool is_seam = curve.IsPolygonOnClosedTriangulation() && !curve.PolygonOnTriangulation2().IsNull();
      out.add(is_seam ? EdgeType::SeamOnTriangulation : EdgeType::PolygonOnTriangulation);
      out.add(on_meshes_.intern(curve.PolygonOnTriangulation()));
      if (is_seam) out.add(on_meshes_.intern(curve.PolygonOnTriangulation2()));
      out.add(meshes_.intern(curve.Triangulation()));
    } else if (curve.IsPolygonOnSurface()) {
      if (curve.Polygon().IsNull() || curve.Surface().IsNull()) return false;
      const bool is_seam = curve.IsPolygonOnClosedSurface() && !curve.Polygon2().IsNull();
      out.add(is_seam ? EdgeType::SeamOnSurface : EdgeType::PolygonOnSurface, polygons2d_.intern(curve.Polygon()));
      if (is_seam) out.add(polygons2d_.intern(curve.Polygon2()));
      out.add(surfaces_.intern(curve.Surface()));
    } else {
      refuse_class(curve);
    }
    return true;
  }

  // Of several triangulations, it takes the active one.
  void add_face(Block& out, const BRep_TFace& face) {
    out.add(face.Tolerance(), face.NaturalRestriction(), surfaces_.intern(face.Surface()), intern(face.Location()));
    out.add(meshes_.intern(face.Triangulation()));
  }

  AddressMap locations_, shapes_;
  int location_count_ = 0, shape_count_ = 0;
  std::vector<TopLoc_Location> products_;
  std::vector<Block> location_blocks_, shape_blocks_, roots_;
  Numbering<Geom2d_Curve> curves2d_;
  Numbering<Geom_Curve> curves_;
  Numbering<Geom_Surface> surfaces_;
  Numbering<Poly_Polygon2D> polygons2d_;
  Numbering<Poly_Polygon3D> polygons3d_;
  Numbering<Poly_PolygonOnTriangulation> on_meshes_;
  Numbering<Poly_Triangulation> meshes_;
};

}  // namespace ode::detail

#endif
