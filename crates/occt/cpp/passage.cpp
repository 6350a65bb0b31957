#include "passage.h"

#include <BRep_Builder.hxx>
#include <BRep_GCurve.hxx>
#include <BRep_PointRepresentation.hxx>
#include <BRep_TEdge.hxx>
#include <BRep_TFace.hxx>
#include <BRep_TVertex.hxx>
#include <Geom2d_Curve.hxx>
#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS_Vertex.hxx>
#include <unordered_set>

namespace ode {
namespace {
BRep_ListOfPointRepresentation& points(const TopoDS_Shape& vertex) {
  return static_cast<BRep_TVertex&>(*vertex.TShape()).ChangePoints();
}

// A payload with the same data and flags, and these children. Edges and vertices are small, and go as they are.
TopoDS_Shape with_children(const TopoDS_Shape& shape, const Shapes& held) {
  if (shape.ShapeType() >= TopAbs_EDGE) return shape;
  TopoDS_Shape copy = shape.EmptyCopied();
  for (const TopoDS_Shape& child : held) BRep_Builder().Add(copy, child);
  copy.Closed(shape.Closed());
  copy.Orientable(shape.Orientable());
  copy.Infinite(shape.Infinite());
  copy.Convex(shape.Convex());
  if (const auto* face = dynamic_cast<const BRep_TFace*>(shape.TShape().get())) {
    static_cast<BRep_TFace&>(*copy.TShape()).NaturalRestriction(face->NaturalRestriction());
  }
  return copy;
}

// A payload of the same kind with nothing in it. A face needs its surface to be written.
TopoDS_Shape stand_in(const TopoDS_Shape& shape) {
  if (shape.ShapeType() == TopAbs_VERTEX) return shape;
  TopoDS_Shape empty = shape.EmptyCopied();
  if (auto* edge = dynamic_cast<BRep_TEdge*>(empty.TShape().get())) edge->ChangeCurves().Clear();
  return empty;
}

TopoDS_Shape used_like(TopoDS_Shape payload, const TopoDS_Shape& use) {
  TopoDS_Shape copy = use;
  copy.TShape(payload.TShape());
  return copy;
}
}  // namespace

Passage::State::State(const TopoDS_Shape& shape) : held(children(shape)) {
  const TopoDS_TShape* payload = shape.TShape().get();
  if (shape.ShapeType() == TopAbs_VERTEX) {
    const auto& vertex = static_cast<const BRep_TVertex&>(*payload);
    numbers = {vertex.Tolerance(), vertex.Pnt().X(), vertex.Pnt().Y(), vertex.Pnt().Z()};
    for (const auto& point : vertex.Points()) {
      numbers.push_back(point->Parameter());
      if (point->IsPointOnCurve())
        objects.emplace_back(point->Curve());
      else
        objects.emplace_back(point->Surface());
    }
  } else if (shape.ShapeType() == TopAbs_EDGE) {
    const auto& edge = static_cast<const BRep_TEdge&>(*payload);
    numbers = {edge.Tolerance(), edge.SameParameter() + 2.0 * edge.SameRange() + 4.0 * edge.Degenerated()};
    for (const auto& curve : edge.Curves()) {
      if (const auto* bounded = dynamic_cast<const BRep_GCurve*>(curve.get())) {
        numbers.insert(numbers.end(), {bounded->First(), bounded->Last()});
      }
      if (curve->IsCurve3D()) objects.emplace_back(curve->Curve3D());
      if (curve->IsCurveOnSurface() || curve->IsRegularity()) objects.emplace_back(curve->Surface());
      if (curve->IsCurveOnSurface()) objects.emplace_back(curve->PCurve());
      if (curve->IsCurveOnClosedSurface()) objects.emplace_back(curve->PCurve2());
      if (curve->IsRegularity()) objects.emplace_back(curve->Surface2());
    }
  } else if (shape.ShapeType() == TopAbs_FACE) {
    const auto& face = static_cast<const BRep_TFace&>(*payload);
    numbers = {face.Tolerance()};
    objects.emplace_back(face.Surface());
  }
}

Passage::Passage(const Request& request) : parts(children(from_bytes(request.shapes))), sent(parts.at(0)) {
  before.reserve(sent.all().size());
  for (const TopoDS_Shape& shape : sent.all()) before.emplace_back(shape);
}

Shapes Passage::placements(const rust::Vec<std::size_t>& picked) const {
  Shapes found;
  if (picked.empty()) return found;
  TopTools_IndexedMapOfShape all;
  TopExp::MapShapes(parts[0], sent.all().at(picked[0]).ShapeType(), all);
  for (const std::size_t index : picked) {
    for (int at = 1; at <= all.Extent(); ++at) {
      if (all(at).IsPartner(sent.all().at(index))) found.push_back(all(at));
    }
  }
  return found;
}

// Those of the request's anchors whose geometry `shape` uses.
TopoDS_Shape Passage::anchors_of(const TopoDS_Shape& shape) const {
  std::unordered_set<const Standard_Transient*> used;
  const Payloads payloads(shape);
  for (const TopoDS_Shape& payload : payloads.all()) {
    for (const auto& object : State(payload).objects) used.insert(object.get());
  }
  const TopoDS_Shape anchors = parts.at(1).EmptyCopied();
  for (const auto& point : points(parts[1])) {
    if (point->IsPointOnCurve() ? used.count(point->Curve().get()) : used.count(point->Surface().get())) {
      points(anchors).Append(point);
    }
  }
  return anchors;
}

Reply Passage::reply(const Outcome& outcome) const {
  Reply reply{};
  const Payloads result(outcome.shape);
  // For each payload of the result: what goes back for it, and its index in the request if it has the same children.
  Shapes copies;
  std::vector<std::optional<std::size_t>> kept;
  std::vector<std::pair<std::size_t, TopoDS_Shape>> changed;
  for (const TopoDS_Shape& shape : result.all()) {
    std::optional<std::size_t> index = sent.find(shape);
    State now(shape);
    if (index && now.held != before[*index].held) index.reset();
    for (const TopoDS_Shape& child : now.held) {
      if (index && !kept[*result.find(child)]) index.reset();
    }
    if (index && (now.numbers != before[*index].numbers || now.objects != before[*index].objects)) {
      changed.emplace_back(*index, with_children(shape, {}));
    }
    kept.push_back(index);
    copies.emplace_back();
    if (index) continue;
    for (TopoDS_Shape& child : now.held) {
      const std::size_t at = *result.find(child);
      if (copies[at].IsNull()) copies[at] = stand_in(result.all()[at]);
      child = used_like(copies[at], child);
    }
    copies.back() = with_children(shape, now.held);
  }
  if (copies.back().IsNull()) copies.back() = stand_in(result.all().back());

  Shapes altered;
  for (const auto& [index, shape] : changed) altered.push_back(shape);
  const Shapes news = {used_like(copies.back(), outcome.shape), compound(altered)};
  const TopoDS_Shape whole = compound({news[0], news[1], anchors_of(compound(news)), parts.at(2)});
  const Payloads returned(whole);
  reply.shapes = to_bytes(whole);
  for (const auto& [index, shape] : changed) reply.changed.push_back({index, *returned.find(shape)});
  reply.survives.reserve(before.size());
  for (std::size_t index = 0; index < before.size(); ++index) reply.survives.push_back(false);
  for (std::size_t at = 0; at < kept.size(); ++at) {
    if (kept[at]) reply.survives[*kept[at]] = true;
    if (kept[at] && !copies[at].IsNull()) reply.kept.push_back({*kept[at], *returned.find(copies[at])});
  }

  const auto note = [&](std::size_t source, const TopoDS_Shape& image, bool generated) {
    if (const auto at = result.find(image)) {
      reply.images.push_back(
          {source, kept[*at] ? *kept[*at] : *returned.find(copies[*at]), kept[*at].has_value(), generated});
    }
  };
  // Each placement of each payload once. Most payloads have only one, and need no hashing of locations.
  std::vector<std::optional<TopLoc_Location>> first_places(before.size());
  TopTools_MapOfShape later_places;
  for (Shapes pending = operands(); !pending.empty();) {
    const TopoDS_Shape shape = std::move(pending.back());
    pending.pop_back();
    const std::size_t source = *sent.find(shape);
    if (!first_places[source]) {
      first_places[source] = shape.Location();
    } else if (*first_places[source] == shape.Location() || !later_places.Add(shape)) {
      continue;
    }
    for (TopoDS_Shape child : before[source].held) {
      child.Location(shape.Location() * child.Location(), false);
      pending.push_back(child.Composed(shape.Orientation()));
    }
    const TopAbs_ShapeEnum kind = shape.ShapeType();
    if (kind != TopAbs_SOLID && kind != TopAbs_FACE && kind < TopAbs_EDGE) continue;
    if (!reply.survives[source]) note(source, shape, false);
    for (const bool generated : {false, true}) {
      for (const TopoDS_Shape& image : outcome.images(shape, generated)) note(source, image, generated);
    }
  }
  return reply;
}
}  // namespace ode
